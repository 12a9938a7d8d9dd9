#include <math.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "ctl/commands.h"
#include "ctl/output_file.h"
#include "formats/export.h"

struct request {
    int format; /* enum export_format, or -1 */
    const char *output;
    double from_unix_s, to_unix_s;
    bool wants_events;
};

static bool take_format(void *request, const char *argument, struct error *error)
{
    return option_choice(argument, export_format_names, &((struct request *)request)->format,
                         error);
}

static bool take_output(void *request, const char *argument, struct error *error)
{
    ((struct request *)request)->output = strcmp(argument, "-") == 0 ? NULL : argument;
    return *argument || error_set(error, "it names no file");
}

static bool take_from(void *request, const char *argument, struct error *error)
{
    return option_time(argument, &((struct request *)request)->from_unix_s, error);
}

static bool take_to(void *request, const char *argument, struct error *error)
{
    return option_time(argument, &((struct request *)request)->to_unix_s, error);
}

static bool take_events(void *request, const char *none, struct error *error)
{
    (void)none;
    (void)error;
    ((struct request *)request)->wants_events = true;
    return true;
}

static const struct command_option options[] = {
    {"format", "FORMAT", "csv, jsonl, json, awd or edf; by default the output's ending, or csv",
     take_format},
    {"output", "FILE", "write to this file, and not to standard output", take_output},
    {"from", "ISO-TIME", "begin at this date or time", take_from},
    {"to", "ISO-TIME", "end just before this date or time", take_to},
    {"events", NULL, "write the events, and not the minutes", take_events},
};

static const struct command_syntax syntax = {
    .name = "vitalsctl export",
    .usage = "[FILE] [OPTION]...",
    .summary = "Write the minutes of the database, or of a file, as CSV, JSON Lines, AWD or EDF+.",
    .options = options,
    .option_count = COUNT_OF(options),
    .most_operands = 1,
    .reads_recordings = true,
};

static void settle_request(struct request *request)
{
    const char *ending = request->output ? strrchr(request->output, '.') : NULL;

    if (request->format < 0 && ending)
        request->format = text_find(export_format_names, ending + 1);
    if (request->format < 0)
        request->format = EXPORT_CSV;
    if (request->from_unix_s >= request->to_unix_s)
        command_line_refuse(&syntax, "--from must come before --to");
    if (request->wants_events && request->format >= EXPORT_AWD)
        command_line_refuse(&syntax, "--events goes with csv, jsonl or json");
    if (request->format == EXPORT_EDF && !request->output && isatty(STDOUT_FILENO))
        command_line_refuse(&syntax, "EDF+ is not text; give a file with --output");
}

/* Also the database's log and index, which hold its latest rows. */
static bool is_part_of(const char *output, const char *path)
{
    static const char *const suffixes[] = {"", "-wal", "-shm"};
    char name[PATH_MAX + sizeof "-wal"];

    for (size_t i = 0; i < COUNT_OF(suffixes); i++) {
        snprintf(name, sizeof name, "%s%s", strcmp(path, "-") == 0 ? "/dev/stdin" : path,
                 suffixes[i]);
        if (output_file_is_input(output, name))
            return true;
    }
    return false;
}

static bool write_output(const struct request *request, struct spool *spool, const char *name,
                         struct error *error)
{
    struct minute_grid grid;

    if (!request->wants_events && !minute_grid_start(&grid, spool, error))
        return false;
    FILE *file = request->output ? output_file_open(request->output, error) : stdout;

    if (!file)
        return false;
    bool ok = request->wants_events ? export_events(spool, request->format, file, error)
                                    : export_minutes(&grid, request->format, name, file, error);

    if (file == stdout)
        return ok;
    if (ok)
        return output_file_close(file, request->output, error);
    fclose(file);
    output_file_remove(request->output);
    return false;
}

static bool run(int argc, char **argv, struct error *error)
{
    struct request request = {.format = -1, .from_unix_s = -INFINITY, .to_unix_s = INFINITY};
    struct command_line line = command_line_parse(&syntax, argc, argv, &request);
    struct settings settings;
    struct spool spool;

    settle_request(&request);
    if (line.operand_count == 0)
        command_line_use_installed_settings(&line);
    if (!command_line_settings_for_minutes(&line, &settings, error))
        return false;
    const char *path = line.operand_count ? line.operands[0] : settings.store.path;

    if (request.output &&
        (is_part_of(request.output, path) || is_part_of(request.output, settings.store.path)))
        return error_set(error, "%s: the output would overwrite the data", request.output);
    bool ok =
        spool_fill(&spool, path, &line.recording, request.from_unix_s, request.to_unix_s, error) &&
        write_output(&request, &spool, line.operand_count ? "X" : settings.gateway.id, error);

    spool_free(&spool);
    return ok;
}

const struct command export_command = {"export", &syntax, run};
