#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "ctl/commands.h"
#include "ctl/output_file.h"
#include "ctl/vitals_table.h"
#include "formats/plot/chart.h"
#include "formats/recording.h"
#include "formats/row_writer.h"
#include "monitor/monitor.h"
#include "os/log.h"
#include "os/progress.h"

#define LATEST_S 1e9

struct request {
    int format;
    bool has_format;
    const char *plot_path;
    double from_s, to_s;
};

static bool take_format(void *context, const char *argument, struct error *error)
{
    struct request *request = context;

    request->has_format = true;
    return option_choice(argument, output_format_names, &request->format, error);
}

static bool take_plot(void *request, const char *argument, struct error *error)
{
    ((struct request *)request)->plot_path = argument;
    return (*argument && strcmp(argument, "-") != 0) || error_set(error, "it needs a file's name");
}

static bool parse_span_time(const char *argument, double *time_s, struct error *error)
{
    const char *next = argument;

    *time_s = 0;
    for (int part = 0; part < 3 && *next >= '0' && *next <= '9'; part++) {
        char *end;

        *time_s = *time_s * SECONDS_PER_MINUTE + (double)strtol(next, &end, 10);
        if (!*end && *time_s <= LATEST_S)
            return true;
        next = *end == ':' ? end + 1 : "";
    }
    return error_set(error, "'%.40s' is not whole seconds, m:ss or h:mm:ss", argument);
}

static bool take_from(void *request, const char *argument, struct error *error)
{
    return parse_span_time(argument, &((struct request *)request)->from_s, error);
}

static bool take_to(void *request, const char *argument, struct error *error)
{
    return parse_span_time(argument, &((struct request *)request)->to_s, error);
}

static const struct command_option options[] = {
    {"format", "FORMAT", "text (the default), csv or json", take_format},
    {"plot", "FILE.svg", "draw the wave, the beats and the readings", take_plot},
    {"from", "H:MM:SS", "begin the plot so long after the start", take_from},
    {"to", "H:MM:SS", "end the plot so long after the start", take_to},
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

struct analysis {
    struct recording *recording;
    struct monitor *monitor;
    struct chart *chart; /* NULL without a plot */
};

static void push_and_chart(void *context, const struct sample *sample)
{
    struct analysis *analysis = context;

    monitor_push(analysis->monitor, sample);
    chart_add_sample(analysis->chart, sample);
}

static void end_second(const struct analysis *analysis, long second, struct vitals *vitals)
{
    monitor_end_second(analysis->monitor, (double)second, vitals);
    if (analysis->chart)
        chart_add_second(analysis->chart, (double)second, vitals, monitor_beats(analysis->monitor));
}

static void describe_second(long second, const struct vitals *vitals, struct fields *fields)
{
    fields->count = 0;
    fields_add_number(fields, "time", (double)second, 0);
    vitals_describe(vitals, fields);
}

static bool analyse(struct analysis *analysis, const struct request *request, struct error *error)
{
    struct sample_sink sink = analysis->chart ? (struct sample_sink){push_and_chart, analysis}
                                              : monitor_sink(analysis->monitor);
    struct vitals vitals = {0};
    struct fields fields;
    struct vitals_table table = {.hides_rows = analysis->chart && !request->has_format};
    bool has_advised = false;
    enum read_result result;

    /* Rows on a terminal are their own progress. */
    progress_enable(table.hides_rows || !isatty(STDOUT_FILENO));
    describe_second(0, &vitals, &fields);
    struct row_writer writer = row_writer_start(stdout, request->format, &fields);

    for (long second = 1;
         (result = recording_play(analysis->recording, (double)second, &sink, error)) == READ_MORE;
         second++) {
        end_second(analysis, second, &vitals);
        describe_second(second, &vitals, &fields);
        if (request->format == FORMAT_TEXT)
            vitals_table_add(&table, second, &vitals);
        else
            row_writer_add(&writer, &fields);
        if (!has_advised && vitals_advice(&vitals)) {
            log_warning("%s", vitals_advice(&vitals));
            has_advised = true;
        }
    }
    progress_clear();
    row_writer_finish(&writer);
    if (request->format == FORMAT_TEXT && result == READ_END)
        vitals_table_finish(&table);
    return result == READ_END;
}

static bool write_plot(const struct analysis *analysis, const char *source, const char *path,
                       struct error *error)
{
    if (analysis->chart->end_s <= analysis->chart->from_s)
        return error_set(error, "there is nothing to plot: the recording ends at %.0f s",
                         analysis->chart->end_s);
    FILE *file = output_file_open(path, error);

    if (!file)
        return false;
    chart_draw(analysis->chart, strcmp(source, "-") == 0 ? "standard input" : basename(source),
               recording_origin(analysis->recording), recording_start_unix_s(analysis->recording),
               file);
    return output_file_close(file, path, error);
}

static void check_usage(const struct command_line *line, const struct request *request)
{
    if (!line->has_site)
        command_line_refuse(&syntax, "--site is needed: finger, wrist or chest");
    if (!request->plot_path && (request->from_s > 0 || isfinite(request->to_s)))
        command_line_refuse(&syntax, "--from and --to go with --plot");
    if (request->to_s <= request->from_s)
        command_line_refuse(&syntax, "--to must be later than --from");
}

static bool run(int argc, char **argv, struct error *error)
{
    static struct chart chart;
    struct request request = {.format = FORMAT_TEXT, .to_s = INFINITY};
    struct command_line line = command_line_parse(&syntax, argc, argv, &request);
    const char *source = line.operands[0];
    struct analysis analysis = {.chart = request.plot_path ? &chart : NULL};
    struct settings settings;

    check_usage(&line, &request);
    if (request.plot_path && output_file_is_input(request.plot_path, source))
        return error_set(error, "%s: the plot would overwrite the recording", request.plot_path);
    if (!command_line_settings(&line, &settings, error) ||
        !(analysis.recording = recording_open(source, &line.recording, error)))
        return false;
    if (analysis.chart)
        chart_start(analysis.chart, request.from_s, request.to_s);
    analysis.monitor = monitor_new(&settings.monitor);
    bool done =
        analysis.monitor ? analyse(&analysis, &request, error) : error_set(error, "out of memory");

    done = done && (!analysis.chart || write_plot(&analysis, source, request.plot_path, error));
    monitor_free(analysis.monitor);
    recording_close(analysis.recording);
    return done;
}

const struct command analyse_command = {"analyse", &syntax, run};
