#include <math.h>

#include "ctl/commands.h"
#include "formats/iso_time.h"
#include "formats/row_writer.h"
#include "formats/spool.h"
#include "store/import.h"

static bool take_format(void *format, const char *argument, struct error *error)
{
    return option_choice(argument, output_format_names, format, error);
}

static const struct command_option options[] = {
    {"format", "FORMAT", "of the counts that it prints: text (the default), csv or json",
     take_format},
};

static const struct command_syntax syntax = {
    .name = "vitalsctl import",
    .usage = "FILE [OPTION]...",
    .summary = "Add a file's minutes to the database: all or none, and never over a stored one.",
    .options = options,
    .option_count = COUNT_OF(options),
    .least_operands = 1,
    .most_operands = 1,
    .reads_recordings = true,
};

static bool store_all(struct spool *spool, const struct store_settings *settings,
                      struct import_counts *counts, struct error *error)
{
    struct store_import *import = store_import_begin(settings, error);
    struct file_event event;
    struct minute minute;
    struct fields fields;
    bool ok = true;

    if (!import)
        return false;
    for (int64_t i = 0; ok && i < spool->minute_count; i++) {
        fields.count = 0;
        ok = spool_next_minute(spool, &minute, error);
        if (ok)
            spool_describe_minute(&minute, &fields);
        ok = ok && store_import_minute(import, minute.unix_s, &fields, error);
    }
    for (int64_t i = 0; ok && i < spool->event_count; i++) {
        fields.count = 0;
        ok = spool_next_event(spool, &event, error);
        if (ok)
            spool_describe_event(&event, &fields);
        ok = ok && store_import_event(import, event.unix_s, &fields, error);
    }
    return store_import_end(import, ok, counts, error);
}

static void print_counts(const struct spool *spool, const struct import_counts *counts,
                         const char *database, enum output_format format)
{
    char first[ISO_TIME_SIZE], last[ISO_TIME_SIZE];
    struct fields fields = {0};

    fields_add_text(&fields, "first", iso_time_format(spool->first_unix_s, first));
    fields_add_text(&fields, "last", iso_time_format(spool->last_unix_s, last));
    fields_add_number(&fields, "minutes_added", (double)counts->minutes, 0);
    fields_add_number(&fields, "minutes_already_stored", (double)counts->known_minutes, 0);
    fields_add_number(&fields, "events_added", (double)counts->events, 0);
    fields_add_number(&fields, "events_already_stored", (double)counts->known_events, 0);
    if (format == FORMAT_TEXT) {
        printf("Read %s to %s.\nAdded %lld minutes and %lld events to %s.\n", first, last,
               (long long)counts->minutes, (long long)counts->events, database);
        if (counts->known_minutes)
            printf("%lld minutes were there already, and stay as they were.\n",
                   (long long)counts->known_minutes);
        return;
    }
    struct row_writer writer = row_writer_start(stdout, format, &fields);

    row_writer_add(&writer, &fields);
    row_writer_finish(&writer);
}

static bool check_importable(const struct spool *spool, const char *path, struct error *error)
{
    if (spool->origin != ORIGIN_SENSORS)
        return error_set(error,
                         "%s: its rows are of a %s, and must not join a wearer's; rhythm, "
                         "report and export read it as it is",
                         path, origin_names[spool->origin]);
    return spool->minute_count > 0 || error_set(error, "%s: it has no minute with a value", path);
}

static bool run(int argc, char **argv, struct error *error)
{
    int format = FORMAT_TEXT;
    struct command_line line = command_line_parse(&syntax, argc, argv, &format);
    const char *path = line.operands[0];
    struct import_counts counts;
    struct settings settings;
    struct spool spool;

    command_line_use_installed_settings(&line);
    if (!command_line_settings_for_minutes(&line, &settings, error))
        return false;
    bool ok = spool_fill(&spool, path, &line.recording, -INFINITY, INFINITY, error) &&
              check_importable(&spool, path, error) &&
              store_all(&spool, &settings.store, &counts, error);

    if (ok)
        print_counts(&spool, &counts, settings.store.path, format);
    spool_free(&spool);
    return ok;
}

const struct command import_command = {"import", &syntax, run};
