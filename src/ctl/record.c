#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "chips/driver.h"
#include "ctl/commands.h"
#include "ctl/output_file.h"
#include "ctl/record_display.h"
#include "formats/raw_writer.h"
#include "os/log.h"

#define LONGEST_S (366.0 * SECONDS_PER_DAY)
/* A chip that is there has started, or shown its fault, by then. */
#define GIVE_UP_S 5
#define SYNC_PERIOD_S 60

struct request {
    struct live_options live;
    const char *path;
    const struct raw_format *format;
    double seconds;
    bool may_overwrite;
};

static bool take_output(void *request, const char *argument, struct error *error)
{
    ((struct request *)request)->path = argument;
    return *argument || error_set(error, "it names no file");
}

static bool take_format(void *request, const char *argument, struct error *error)
{
    static const char *const names[] = {"csv", "edf", NULL};
    int index;
    bool is_known = option_choice(argument, names, &index, error);

    ((struct request *)request)->format = index ? &raw_edf_format : &raw_csv_format;
    return is_known;
}

static bool take_seconds(void *request, const char *argument, struct error *error)
{
    return option_number(argument, 1, LONGEST_S, &((struct request *)request)->seconds, error);
}

static bool take_force(void *request, const char *argument, struct error *error)
{
    (void)argument;
    (void)error;
    return ((struct request *)request)->may_overwrite = true;
}

static const struct command_option options[] = {
    {"output", "FILE", "the same as FILE; - is standard output", take_output},
    {"format", "FORMAT", "csv or edf; by default edf for a name in .edf", take_format},
    {"seconds", "N", "stop after that long, and not only at Ctrl-C", take_seconds},
    {"force", NULL, "overwrite the file if it exists", take_force},
    LIVE_OPTIONS,
};

static const struct command_syntax syntax = {
    .name = "vitalsctl record",
    .usage = "FILE [OPTION]...",
    .summary = "Save the sensors' raw samples as CSV or EDF+, and show their quality.",
    .options = options,
    .option_count = COUNT_OF(options),
    .most_operands = 1,
};

struct recorder {
    const struct request *request;
    struct raw_layout layout;
    struct raw_writer *writer;
    struct monitor *monitor;
    struct live *live;
    struct live_second second;
    bool has_samples;
};

static void take_sample(void *context, const struct sample *sample)
{
    struct recorder *recorder = context;

    recorder->has_samples = true;
    raw_writer_add(recorder->writer, sample);
    monitor_push(recorder->monitor, sample);
}

/* It is health data, so it is for its owner alone. */
static FILE *open_output(const struct request *request, struct error *error)
{
    struct stat status;

    if (strcmp(request->path, "-") == 0)
        return stdout;
    if (!output_file_spares_database(request->path, error))
        return NULL;
    bool is_stream =
        stat(request->path, &status) == 0 && (S_ISFIFO(status.st_mode) || S_ISCHR(status.st_mode));
    int exclusive = request->may_overwrite || is_stream ? O_TRUNC : O_EXCL;
    int fd = open(request->path, O_WRONLY | O_CREAT | O_CLOEXEC | exclusive, S_IRUSR | S_IWUSR);
    FILE *file = fd < 0 ? NULL : fdopen(fd, "w");

    if (!file)
        error_set(error, "%s: %s", request->path,
                  errno == EEXIST ? "it exists already; give another name, or --force"
                                  : strerror(errno));
    return file;
}

static bool flush(struct recorder *recorder, bool is_last, struct error *error)
{
    double now_s = recorder->second.now_s;

    if (!raw_writer_flush(recorder->writer, now_s, is_last, error))
        return error_prefix(error, "%s: stopped at %.0f s", recorder->request->path, now_s);
    /* A power cut then costs a minute at most. A pipe refuses, which does no harm. */
    if (is_last || (recorder->request->live.speed == 0 && fmod(now_s, SYNC_PERIOD_S) == 0))
        fdatasync(fileno(recorder->layout.file));
    return true;
}

static bool record(struct recorder *recorder, struct error *error)
{
    static struct record_display display;
    const struct request *request = recorder->request;
    const char *title = request->live.is_simulated ? "Recording SIMULATED chips. Ctrl-C stops."
                                                   : "Recording. Ctrl-C stops.";
    struct live_second *second = &recorder->second;
    struct vitals vitals;

    while (second->now_s < request->seconds &&
           (recorder->has_samples || second->now_s < GIVE_UP_S) &&
           live_next_second(recorder->live, &(struct sample_sink){take_sample, recorder}, second)) {
        for (enum sensor_id sensor = 0; sensor < SENSOR_COUNT; sensor++)
            monitor_set_fault(recorder->monitor, sensor,
                              second->health[sensor].condition == CONDITION_FAULT);
        monitor_end_second(recorder->monitor, second->now_s, &vitals);
        record_display_update(&display, title, second, &vitals);
        if (recorder->has_samples && !flush(recorder, false, error))
            return false;
    }
    if (!recorder->has_samples)
        return error_set(error, "no sensor gave a sample; `vitalsctl probe` looks for them");
    if (!flush(recorder, true, error))
        return false;
    record_display_finish(second);
    log_info("saved %.0f s in %s", second->now_s,
             recorder->layout.file == stdout ? "standard output" : request->path);
    return true;
}

static bool begin(struct recorder *recorder, const struct settings *settings, struct error *error)
{
    struct raw_layout *layout = &recorder->layout;

    layout->origin = recorder->request->live.is_simulated ? ORIGIN_SIMULATION : ORIGIN_SENSORS;
    for (enum sensor_id id = 0; id < SENSOR_COUNT; id++)
        if (settings->sensors[id].fitted)
            layout->rate_hz[id] =
                driver_named(sensor_chip_name(id, &settings->sensors[id]))->rate_hz;
    layout->start_unix_s = llround(wall_now_unix_s());
    /* Before the file, so that a refusal leaves it as it was. */
    recorder->live = live_open(&recorder->request->live, settings, settings->sensors, error);
    if (!recorder->live || !(layout->file = open_output(recorder->request, error)))
        return false;
    recorder->writer = raw_writer_new(recorder->request->format, layout);
    recorder->monitor = monitor_new(&settings->monitor);
    return (recorder->writer && recorder->monitor) || error_set(error, "out of memory");
}

static void end(struct recorder *recorder)
{
    const char *path = recorder->request->path;
    struct stat status;

    live_close(recorder->live);
    monitor_free(recorder->monitor);
    raw_writer_free(recorder->writer);
    if (!recorder->layout.file || recorder->layout.file == stdout)
        return;
    fclose(recorder->layout.file);
    if (lstat(path, &status) == 0 && S_ISREG(status.st_mode) && status.st_size == 0)
        unlink(path);
}

static bool run(int argc, char **argv, struct error *error)
{
    static struct settings settings;
    struct request request = {.seconds = INFINITY};
    struct command_line line = command_line_parse(&syntax, argc, argv, &request);
    struct recorder recorder = {.request = &request};

    if ((request.path != NULL) == (line.operand_count > 0))
        command_line_refuse(&syntax, "name one file to write");
    request.path = request.path ? request.path : line.operands[0];
    const char *ending = strrchr(request.path, '.');

    if (!request.format)
        request.format = ending && !strcasecmp(ending, ".edf") ? &raw_edf_format : &raw_csv_format;
    if (isinf(request.live.speed) && isinf(request.seconds))
        command_line_refuse(&syntax, "--speed max needs --seconds, or it would fill the disk");
    bool done = live_settings(&syntax, &line, &request.live, &settings, error) &&
                begin(&recorder, &settings, error) && record(&recorder, error);

    end(&recorder);
    return done;
}

const struct command record_command = {"record", &syntax, run};
