#include "ctl/calibrate.h"

#include <string.h>
#include <unistd.h>

#include "ctl/commands.h"
#include "os/log.h"

enum step {
    STEP_OFFSETS,
    STEP_AXES,
    STEP_SPO2,
    STEP_OFFSETS_AND_AXES,
};

static const char *const step_names[] = {"offsets", "axes", "spo2", NULL};

struct request {
    struct live_options live;
    bool writes;
};

static bool take_write(void *request, const char *argument, struct error *error)
{
    (void)argument;
    (void)error;
    return ((struct request *)request)->writes = true;
}

static const struct command_option options[] = {
    {"write", NULL, "put the result into the settings file, and keep a backup", take_write},
    LIVE_OPTIONS,
};

static const struct command_syntax syntax = {
    .name = "vitalsctl calibrate",
    .usage = "[offsets | axes | spo2 RECORDING REFERENCE] [OPTION]...",
    .summary = "Find the motion sensors' offsets and axes, or fit an SpO2 table.",
    .options = options,
    .option_count = COUNT_OF(options),
    .most_operands = 3,
    .reads_recordings = true,
};

/* The drivers are to give the chips' own readings, and the other sensors are left alone. */
static bool open_session(struct pose_session *session, const struct live_options *live,
                         const struct settings *settings, struct error *error)
{
    struct sensor_settings raw[SENSOR_COUNT];
    bool *uses = session->guide.uses;

    for (enum sensor_id id = 0; id < SENSOR_COUNT; id++) {
        raw[id] = settings->sensors[id];
        uses[id] = raw[id].fitted &= id != SENSOR_OPTICAL && id != SENSOR_THERMOMETER;
        session->errors[id] = raw[id].errors;
        raw[id].errors = AXIS_ERRORS_NONE;
        raw[id].axes = (struct axes){.chip_axis = {AXIS_X, AXIS_Y, AXIS_Z}};
    }
    if (!memchr(uses, true, SENSOR_COUNT))
        return error_set(error, "the settings have no accelerometer or magnetometer; `vitalsctl "
                                "probe` finds them");
    session->guide.waits_for_enter = !live->is_simulated && isatty(STDIN_FILENO);
    session->guide.live = live_open(live, settings, raw, error);
    return session->guide.live != NULL;
}

static bool calibrate_motion(enum step step, const struct live_options *live,
                             const struct settings *settings, struct settings_patch *patch,
                             struct error *error)
{
    static struct pose_session session;
    bool ok = open_session(&session, live, settings, error) &&
              (step == STEP_AXES || calibrate_offsets(&session, patch, error)) &&
              (step == STEP_OFFSETS || calibrate_axes(&session, patch, error));

    live_close(session.guide.live);
    return ok;
}

static enum step choose_step(const struct command_line *line)
{
    int step = STEP_OFFSETS_AND_AXES;
    struct error error;

    if (line->operand_count > 0 && !option_choice(line->operands[0], step_names, &step, &error))
        command_line_refuse(&syntax, "%s", error.text);
    if (step == STEP_SPO2 ? line->operand_count != 3 : line->operand_count > 1)
        command_line_refuse(&syntax, "usage: %s %s", syntax.name, syntax.usage);
    return step;
}

static bool run(int argc, char **argv, struct error *error)
{
    static struct settings settings;
    static struct settings_patch patch;
    struct request request = {0};
    struct command_line line = command_line_parse(&syntax, argc, argv, &request);
    enum step step = choose_step(&line);
    enum origin origin = request.live.is_simulated ? ORIGIN_SIMULATION : ORIGIN_SENSORS;
    bool names_file = line.settings.path != NULL;

    if (!live_settings(&syntax, &line, &request.live, &settings, error))
        return false;
    if (request.writes && !line.settings.path)
        command_line_refuse(&syntax, "--write needs the settings file: name it with --config");
    if (request.writes && !settings_patch_can_write(line.settings.path, error))
        return false;
    bool ok = step == STEP_SPO2 ? calibrate_spo2(&line, &settings, &patch, &origin, error)
                                : calibrate_motion(step, &request.live, &settings, &patch, error);

    /* What was found before a failure is still worth having. */
    if (patch.count > 0 && origin == ORIGIN_SIMULATION)
        puts("# From SIMULATED chips: not for real ones.");
    settings_patch_print(&patch, stdout);
    fflush(stdout);
    if (!ok)
        return false;
    if (!request.writes) {
        log_info("put these lines into the settings; --write would have done that");
        return true;
    }
    if (origin == ORIGIN_SIMULATION && !names_file)
        return error_set(error, "a simulated result is written only to a file named by --config");
    return settings_patch_write(&patch, line.settings.path, error);
}

const struct command calibrate_command = {"calibrate", &syntax, run};
