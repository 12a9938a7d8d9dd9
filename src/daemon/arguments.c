#include "daemon/arguments.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

#include "formats/iso_time.h"

#define LONGEST_DURATION_S 1e9

static bool choose_origin(struct arguments *arguments, enum origin origin, struct error *error)
{
    if (arguments->origin != ORIGIN_SENSORS)
        return error_set(error, "give one of --replay and --simulate, once");
    arguments->origin = origin;
    return true;
}

static bool take_replay(void *arguments, const char *path, struct error *error)
{
    ((struct arguments *)arguments)->replay_path = path;
    return choose_origin(arguments, ORIGIN_REPLAY, error);
}

static bool take_simulate(void *arguments, const char *none, struct error *error)
{
    (void)none;
    return choose_origin(arguments, ORIGIN_SIMULATION, error);
}

static bool take_check_config(void *arguments, const char *none, struct error *error)
{
    (void)none;
    (void)error;
    ((struct arguments *)arguments)->only_checks_config = true;
    return true;
}

static bool take_speed(void *arguments, const char *text, struct error *error)
{
    return option_speed(text, &((struct arguments *)arguments)->speed, error);
}

static bool take_start(void *arguments, const char *text, struct error *error)
{
    return iso_time_parse(text, &((struct arguments *)arguments)->start_unix_s) ||
           error_set(error, "'%.40s' is not a time like 2026-03-01T22:30:00+01:00", text);
}

static bool take_seconds(void *arguments, const char *text, struct error *error)
{
    return option_number(text, 1, LONGEST_DURATION_S, &((struct arguments *)arguments)->duration_s,
                         error);
}

static const struct command_option options[] = {
    {"check-config", NULL, "only check the settings", take_check_config},
    {"simulate", NULL, "run the real drivers on simulated chips", take_simulate},
    {"replay", "FILE", "read a recording in place of the sensors; needs --site", take_replay},
    {"speed", "N|max", "replay or simulate N times faster than real time", take_speed},
    {"start", "ISO-TIME", "the date and time at which a replay or simulation begins", take_start},
    {"seconds", "N", "stop after N seconds of samples", take_seconds},
};

static const struct command_syntax syntax = {
    .name = "vitalsd",
    .usage = "[OPTION]...",
    .summary = "Read the sensors, keep a row for each minute in SQLite, and publish over MQTT.\n"
               "The settings are in " SETTINGS_DEFAULT_PATH ".",
    .options = options,
    .option_count = COUNT_OF(options),
    .reads_recordings = true,
};

static void check_combination(const struct arguments *arguments)
{
    const struct command_line *line = &arguments->line;
    bool describes_file = line->has_site || line->recording.rate_hz > 0 || line->recording.columns;

    if (arguments->origin == ORIGIN_REPLAY && !line->has_site)
        command_line_refuse(&syntax, "--replay needs --site: finger, wrist or chest");
    if (arguments->origin != ORIGIN_REPLAY && describes_file)
        command_line_refuse(&syntax, "--site, --rate and --columns go with --replay");
    if (arguments->origin == ORIGIN_SENSORS &&
        (!isnan(arguments->speed) || !isnan(arguments->start_unix_s)))
        command_line_refuse(&syntax, "--speed and --start go with --replay or --simulate");
}

struct arguments arguments_parse(int argc, char **argv)
{
    struct arguments arguments = {.speed = NAN, .start_unix_s = NAN, .duration_s = INFINITY};
    struct command_line line = command_line_parse(&syntax, argc, argv, &arguments);

    /* A trial needs no installed settings, but real sensors do. */
    if (!line.settings.path &&
        (arguments.origin == ORIGIN_SENSORS || access(SETTINGS_DEFAULT_PATH, F_OK) == 0))
        line.settings.path = SETTINGS_DEFAULT_PATH;
    line.settings.fit_usual_sensors = arguments.origin == ORIGIN_SIMULATION;
    arguments.line = line;
    check_combination(&arguments);
    return arguments;
}
