#include <stdlib.h>
#include <string.h>

#include "ctl/commands.h"
#include "ctl/minute_record.h"
#include "ctl/output_file.h"
#include "formats/iso_time.h"
#include "formats/report/report.h"

struct request {
    const char *output, *title, *date;
};

static bool take_output(void *request, const char *argument, struct error *error)
{
    ((struct request *)request)->output = argument;
    return *argument || error_set(error, "the name is empty");
}

static bool take_title(void *request, const char *argument, struct error *error)
{
    (void)error;
    ((struct request *)request)->title = *argument ? argument : NULL;
    return true;
}

static bool take_day(void *request, const char *argument, struct error *error)
{
    double unix_s;

    ((struct request *)request)->date = argument;
    return (strlen(argument) == strlen("YYYY-MM-DD") && iso_time_parse(argument, &unix_s)) ||
           error_set(error, "expected a date such as 2026-03-28");
}

static const struct command_option options[] = {
    {"output", "PAGE.html", "where the page goes; - is standard output", take_output},
    {"title", "TEXT", "whose report it is, such as a study number or a room", take_title},
    {"day", "YYYY-MM-DD", "show the steps for the day from this noon, and the weeks up to it",
     take_day},
};

static const struct command_syntax syntax = {
    .name = "vitalsctl report",
    .usage = "FILE --output PAGE.html [OPTION]...",
    .summary = "Write a page on rest, activity and the nights, for a clinician.",
    .options = options,
    .option_count = COUNT_OF(options),
    .least_operands = 1,
    .most_operands = 1,
    .reads_recordings = true,
};

static bool find_day(struct report *report, const char *date, struct error *error)
{
    const struct rhythm *rhythm = report->rhythm;

    for (int day = 0; day < rhythm->day_count; day++)
        if (strcmp(rhythm->days[day].date_text, date) == 0)
            report->day = &rhythm->days[day];
    return report->day ||
           error_set(error, "--day %s is not in the record, whose days run from %s to %s", date,
                     rhythm->days[0].date_text, rhythm->days[rhythm->day_count - 1].date_text);
}

static bool write_page(const char *path, const struct report *report, struct error *error)
{
    if (strcmp(path, "-") == 0) {
        report_write(stdout, report);
        return true;
    }
    FILE *file = output_file_open(path, error);

    if (!file)
        return false;
    report_write(file, report);
    return output_file_close(file, path, error);
}

static bool report_on(const struct minute_record *record, const char *path,
                      const struct request *request, struct error *error)
{
    struct report report = {
        .rhythm = record->rhythm,
        .events = record->events,
        .origin = record->summary.origin,
        .title = request->title,
        .source = strcmp(path, "-") == 0 ? "standard input" : basename(path),
    };

    if (record->rhythm->day_count == 0)
        return error_set(error, "%s: there are no minutes to report on", path);
    return (!request->date || find_day(&report, request->date, error)) &&
           write_page(request->output, &report, error);
}

static bool run(int argc, char **argv, struct error *error)
{
    struct request request = {0};
    struct command_line line = command_line_parse(&syntax, argc, argv, &request);
    struct minute_record record;

    if (!request.output)
        command_line_refuse(&syntax, "--output is needed: the page to write");
    if (output_file_is_input(request.output, line.operands[0]))
        return error_set(error, "%s: the page would overwrite the record", request.output);
    bool done = minute_record_load(&record, &line, error) &&
                report_on(&record, line.operands[0], &request, error);

    minute_record_free(&record);
    return done;
}

const struct command report_command = {"report", &syntax, run};
