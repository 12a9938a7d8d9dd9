#include "formats/export.h"

#include <math.h>

#include "formats/iso_time.h"
#include "formats/json.h"
#include "formats/row_writer.h"

#define LONGEST_SPAN_YEARS 20
#define MINUTES_PER_YEAR (366 * 24 * 60)

const char *const export_format_names[] = {"csv", "jsonl", "json", "awd", "edf", NULL};

bool minute_grid_start(struct minute_grid *grid, struct spool *spool, struct error *error)
{
    double from_s = isfinite(spool->from_unix_s) ? spool->from_unix_s : (double)spool->first_unix_s;
    double to_s = isfinite(spool->to_unix_s) ? spool->to_unix_s : (double)spool->last_unix_s + 1;
    int64_t first = (int64_t)ceil(from_s / SECONDS_PER_MINUTE);

    *grid = (struct minute_grid){.spool = spool,
                                 .first_unix_s = first * SECONDS_PER_MINUTE,
                                 .count = (int64_t)ceil(to_s / SECONDS_PER_MINUTE) - first,
                                 .ahead.unix_s = INT64_MIN};
    if (spool->minute_count == 0)
        return error_set(error, "there are no minutes to export in that time");
    return grid->count <= LONGEST_SPAN_YEARS * MINUTES_PER_YEAR ||
           error_set(error, "that is more than %d years; narrow it with --from and --to",
                     LONGEST_SPAN_YEARS);
}

bool minute_grid_next(struct minute_grid *grid, struct minute *minute, struct error *error)
{
    int64_t unix_s = grid->first_unix_s + grid->given++ * SECONDS_PER_MINUTE;

    if (grid->ahead.unix_s < unix_s && grid->taken < grid->spool->minute_count) {
        grid->taken++;
        if (!spool_next_minute(grid->spool, &grid->ahead, error))
            return false;
    }
    *minute = grid->ahead;
    if (minute->unix_s != unix_s) {
        *minute = minute_empty(unix_s);
        minute->seconds = 0;
    }
    return true;
}

/* Rows that begin with the time and end with the origin. */
struct table {
    enum export_format format;
    enum origin origin;
    struct row_writer writer;
    struct fields fields;
    char time[ISO_TIME_SIZE];
};

static struct fields *begin_row(struct table *table, int64_t unix_s)
{
    table->fields.count = 0;
    fields_add_text(&table->fields, "time", iso_time_format(unix_s, table->time));
    return &table->fields;
}

/* Takes the names from the row that was just described. */
static void start_table(struct table *table, FILE *file)
{
    fields_add_text(&table->fields, "origin", NULL);
    table->writer.file = file;
    if (table->format != EXPORT_JSON_LINES)
        table->writer = row_writer_start(
            file, table->format == EXPORT_CSV ? FORMAT_CSV : FORMAT_JSON, &table->fields);
}

static void end_row(struct table *table, bool is_recorded)
{
    for (size_t i = 1; !is_recorded && i < table->fields.count; i++)
        table->fields.at[i].number = NAN;
    fields_add_text(&table->fields, "origin", is_recorded ? origin_names[table->origin] : NULL);
    if (table->format != EXPORT_JSON_LINES) {
        row_writer_add(&table->writer, &table->fields);
        return;
    }
    json_t *row = json_object();

    json_add_fields(row, &table->fields);
    json_dumpf(row, table->writer.file, JSON_OUTPUT_FLAGS);
    putc('\n', table->writer.file);
    json_decref(row);
}

bool export_minutes(struct minute_grid *grid, enum export_format format, const char *name,
                    FILE *file, struct error *error)
{
    struct table table = {.format = format, .origin = grid->spool->origin};
    struct minute minute = minute_empty(0);

    if (format == EXPORT_AWD)
        return export_awd(grid, name, file, error);
    if (format == EXPORT_EDF)
        return export_edf(grid, name, file, error);
    spool_describe_minute(&minute, begin_row(&table, 0));
    start_table(&table, file);
    for (int64_t i = 0; i < grid->count && !ferror(file); i++) {
        if (!minute_grid_next(grid, &minute, error))
            return false;
        spool_describe_minute(&minute, begin_row(&table, minute.unix_s));
        end_row(&table, minute.seconds > 0);
    }
    row_writer_finish(&table.writer);
    return true;
}

bool export_events(struct spool *spool, enum export_format format, FILE *file, struct error *error)
{
    struct table table = {.format = format, .origin = spool->origin};
    struct file_event event = {0};

    spool_describe_event(&event, begin_row(&table, 0));
    start_table(&table, file);
    for (int64_t i = 0; i < spool->event_count; i++) {
        if (!spool_next_event(spool, &event, error))
            return false;
        spool_describe_event(&event, begin_row(&table, event.unix_s));
        end_row(&table, true);
    }
    row_writer_finish(&table.writer);
    return true;
}
