#include "ctl/commands.h"
#include "ctl/minute_record.h"
#include "ctl/rhythm_text.h"
#include "formats/rhythm_rows.h"
#include "formats/row_writer.h"

static bool take_format(void *format, const char *argument, struct error *error)
{
    return option_choice(argument, output_format_names, format, error);
}

static const struct command_option options[] = {
    {"format", "FORMAT", "text (the default), json, or csv with a row a day", take_format},
};

static const struct command_syntax syntax = {
    .name = "vitalsctl rhythm",
    .usage = "FILE [OPTION]...",
    .summary = "Find rest periods, the dichotomy index I<O and the nights in days of minute rows.",
    .options = options,
    .option_count = COUNT_OF(options),
    .least_operands = 1,
    .most_operands = 1,
    .reads_recordings = true,
};

static bool run(int argc, char **argv, struct error *error)
{
    int format = FORMAT_TEXT;
    struct command_line line = command_line_parse(&syntax, argc, argv, &format);
    struct minute_record record;
    bool done = minute_record_load(&record, &line, error);

    if (done && format == FORMAT_JSON)
        rhythm_write_json(stdout, record.rhythm, &record.summary);
    else if (done && format == FORMAT_CSV)
        rhythm_write_csv(stdout, record.rhythm);
    else if (done)
        rhythm_text_print(record.rhythm, record.summary.origin);
    minute_record_free(&record);
    return done;
}

const struct command rhythm_command = {"rhythm", &syntax, run};
