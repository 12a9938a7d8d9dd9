#include "chips/lights_out.h"
#include "ctl/commands.h"

static const struct command_syntax syntax = {
    .name = "vitalsctl off",
    .usage = "[OPTION]...",
    .summary = "Switch off the LEDs and the lamp or buzzer that a killed daemon left on.",
};

static bool run(int argc, char **argv, struct error *error)
{
    struct command_line line = command_line_parse(&syntax, argc, argv, NULL);
    struct timeline timeline = timeline_real();
    struct settings settings;

    if (!line.settings.path)
        line.settings.path = SETTINGS_DEFAULT_PATH;
    if (!command_line_settings(&line, &settings, error))
        return false;

    struct board *board = board_linux_new(&timeline);
    bool done = board
                    ? lights_out(&settings.sensors[SENSOR_OPTICAL], &settings.bedside, board, error)
                    : error_set(error, "out of memory");

    board_free(board);
    return done;
}

const struct command off_command = {"off", &syntax, run};
