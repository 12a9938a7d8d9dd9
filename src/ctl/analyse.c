#include <stdio.h>

#include "ctl/commands.h"
#include "ctl/vitals_table.h"
#include "formats/recording.h"
#include "formats/row_writer.h"
#include "monitor/monitor.h"
#include "os/log.h"

static bool take_format(void *format, const char *argument, struct error *error)
{
    return option_choice(argument, output_format_names, format, error);
}

static const struct command_option options[] = {
    {"format", "FORMAT", "text (the default), csv or json", take_format},
};

static const struct command_syntax syntax = {
    .name = "vitalsctl analyse",
    .usage = "FILE --site finger|wrist|chest [OPTION]...",
    .summary = "Run the daemon's monitor on a recording, and print each second's readings.",
    .options = options,
    .option_count = COUNT_OF(options),
    .least_operands = 1,
    .most_operands = 1,
    .reads_recordings = true,
};

static void describe_second(long second, const struct vitals *vitals, struct fields *fields)
{
    fields->count = 0;
    fields_add_number(fields, "time", (double)second, 0);
    vitals_describe(vitals, fields);
}

static bool analyse(struct recording *recording, struct monitor *monitor, enum output_format format,
                    struct error *error)
{
    struct sample_sink sink = monitor_sink(monitor);
    struct vitals vitals = {0};
    struct fields fields;
    struct vitals_table table = {0};
    bool has_advised = false;
    enum read_result result;
    long second = 1;

    describe_second(0, &vitals, &fields);
    struct row_writer writer = row_writer_start(stdout, format, &fields);

    for (; (result = recording_play(recording, (double)second, &sink, error)) == READ_MORE;
         second++) {
        monitor_end_second(monitor, (double)second, &vitals);
        describe_second(second, &vitals, &fields);
        if (format == FORMAT_TEXT)
            vitals_table_add(&table, second, &vitals);
        else
            row_writer_add(&writer, &fields);
        if (!has_advised && vitals_advice(&vitals)) {
            log_warning("%s", vitals_advice(&vitals));
            has_advised = true;
        }
    }
    row_writer_finish(&writer);
    if (format == FORMAT_TEXT && result == READ_END)
        vitals_table_finish(&table);
    return result == READ_END;
}

static bool run(int argc, char **argv, struct error *error)
{
    int format = FORMAT_TEXT;
    struct command_line line = command_line_parse(&syntax, argc, argv, &format);
    struct settings settings;

    if (!line.has_site)
        command_line_refuse(&syntax, "--site is needed: finger, wrist or chest");
    if (!command_line_settings(&line, &settings, error))
        return false;
    struct recording *recording = recording_open(line.operands[0], &line.recording, error);

    if (!recording)
        return false;
    struct monitor *monitor = monitor_new(&settings.monitor);
    bool done =
        monitor ? analyse(recording, monitor, format, error) : error_set(error, "out of memory");

    monitor_free(monitor);
    recording_close(recording);
    return done;
}

const struct command analyse_command = {"analyse", &syntax, run};
