/* Minutes and events from our database. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "formats/minute_joiner.h"
#include "formats/minute_sources.h"
#include "formats/temporary.h"
#include "monitor/event.h"
#include "os/log.h"
#include "os/progress.h"
#include "store/reader.h"

struct reading_state {
    const struct minute_file_sink *sink;
    struct minute_file_summary *summary;
    struct minute_joiner joiner;
    enum column columns[FIELDS_MAX];
    int64_t sure_unix_s; /* of the last row whose time is not in doubt */
    long long doubtful_rows;
};

static bool take_joined(void *context, const struct minute *minute, struct error *error)
{
    struct reading_state *state = context;

    return minute_file_pass_minute(state->sink, minute, state->summary, error);
}

static bool take_minute_row(void *context, const struct dated_row *row, struct error *error)
{
    struct reading_state *state = context;
    struct minute part =
        minute_empty((int64_t)floor((double)row->unix_s / SECONDS_PER_MINUTE) * SECONDS_PER_MINUTE);
    double seconds = SECONDS_PER_MINUTE;

    progress_show((double)state->summary->minutes, 0, "minutes");
    /* It is of some other minute, and would spoil this one. */
    if (row->is_doubtful && row->unix_s == state->sure_unix_s)
        return true;
    state->doubtful_rows += row->is_doubtful;
    if (!row->is_doubtful)
        state->sure_unix_s = row->unix_s;
    for (size_t i = 0; i < row->fields.count; i++) {
        const struct field *field = &row->fields.at[i];
        enum column column = state->columns[i];

        if (column >= COLUMN_TEMP && column < COLUMN_SECONDS)
            *minute_number(&part, column) = field->number;
        else if (column == COLUMN_SECONDS && !isnan(field->number))
            seconds = fmax(1, fmin(field->number, SECONDS_PER_MINUTE));
        else if (column >= COLUMN_POSTURE && column < COLUMN_ORIGIN)
            minute_set_word(&part, column, field->text);
    }
    return minute_joiner_add(&state->joiner, &part, seconds, error);
}

static bool take_event_row(void *context, const struct dated_row *row, struct error *error)
{
    return minute_file_pass_event(((struct reading_state *)context)->sink, row->unix_s,
                                  &row->fields, error);
}

static bool read_tables(struct store_reader *reader, const char *name,
                        const struct minute_file_sink *sink, struct minute_file_summary *summary,
                        struct error *error)
{
    struct reading_state state = {.sink = sink, .summary = summary, .sure_unix_s = INT64_MIN};
    struct minute_file_sink joined = {.take_minute = take_joined, .context = &state};
    struct fields minute_columns = {0}, event_columns = {0};

    state.joiner.sink = &joined;
    minute_describe(&(struct minute){0}, &minute_columns);
    event_describe(&(struct event){0}, &event_columns);
    for (size_t i = 0; i < minute_columns.count; i++) {
        struct heading heading = heading_parse(minute_columns.at[i].name);

        state.columns[i] = heading.rank == 0 ? heading.column : COLUMN_IGNORED;
    }
    summary->origin = store_reader_origin(reader);
    if (!store_reader_rows(reader, "minutes", &minute_columns, take_minute_row, &state, error) ||
        !minute_joiner_finish(&state.joiner, error))
        return false;
    if (state.doubtful_rows)
        log_warning(
            "%s: %lld minutes were stored while the clock was in doubt, and may be misdated", name,
            state.doubtful_rows);
    return !sink->take_event ||
           store_reader_rows(reader, "events", &event_columns, take_event_row, &state, error);
}

/* SQLite needs a file, and the true path of one, to find the log beside it. */
static bool find_file(struct rows *rows, const char *path, char found[PATH_MAX], bool *is_copy,
                      struct error *error)
{
    struct stat status;

    *is_copy = false;
    if (realpath(strcmp(path, "-") == 0 ? "/dev/stdin" : path, found) &&
        stat(found, &status) == 0 && S_ISREG(status.st_mode))
        return true;
    FILE *copy = temporary_open(found, error);

    if (!copy)
        return false;
    *is_copy = true;
    bool ok = line_reader_copy(rows->lines.reader, copy, error);

    fclose(copy);
    return ok;
}

bool minutes_from_database(struct rows *rows, const char *path, const struct minute_file_sink *sink,
                           struct minute_file_summary *summary, struct error *error)
{
    const char *name = rows->name;
    char file[PATH_MAX];
    bool is_copy;
    bool ok = find_file(rows, path, file, &is_copy, error);

    /* First: closing any descriptor of the file would drop SQLite's locks on it. */
    rows_close(rows);
    struct store_reader *reader = ok ? store_reader_open(file, error) : NULL;

    if (is_copy)
        unlink(file);
    ok = reader && read_tables(reader, name, sink, summary, error);
    progress_clear();
    store_reader_close(reader);
    return ok || error_prefix(error, "%s", name);
}
