/* Minutes from rows that each sum up an epoch: ours, and the vendors'. */
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "formats/minute_joiner.h"
#include "formats/minute_sources.h"

#define LONGEST_EPOCH_S (15 * SECONDS_PER_MINUTE)
/* A row this near to its place, as a share of an epoch, is put there. */
#define JITTER_SHARE 0.25
/* A first row this little before a minute is taken to be of that minute. */
#define EARLY_S 2
#define COLDEST_C (-90)

struct epochs {
    struct rows *rows;
    struct minute_file_summary *summary;
    struct minute_joiner joiner;
    bool has_started, has_warned_of_repeat, has_warned_of_code;
    double shift_s;            /* for --start */
    double stated_s, placed_s; /* of the last row */
    int64_t counted_unix_s;    /* the last minute in the summary */
    double last_values[MINUTE_NUMBERS];
};

/* Programs write -1, -999 or a pulse of 0 where they have no value. */
static bool is_code_for_missing(enum column column, double value)
{
    if (column == COLUMN_TEMP)
        return value < COLDEST_C || value == 0;
    if (column == COLUMN_POSITION)
        return value < -360;
    bool cannot_be_zero = column == COLUMN_PULSE || column == COLUMN_SPO2;

    return value < 0 || (cannot_be_zero && value == 0);
}

/* Returns whether the row has any value. */
static bool fill_part(struct epochs *epochs, struct minute *part)
{
    const struct rows *rows = epochs->rows;
    bool has_value = false;

    for (int column = COLUMN_TEMP; column < COLUMN_SECONDS; column++) {
        double value = rows->value[column];

        if (isnan(value))
            continue;
        if (!is_code_for_missing(column, value)) {
            *minute_number(part, column) = value;
            has_value = true;
        } else if (!epochs->has_warned_of_code) {
            rows_warn(rows, "%s cannot be %g; such cells are taken as missing", column_name(column),
                      value);
            epochs->has_warned_of_code = true;
        }
    }
    for (int column = COLUMN_POSTURE; column < COLUMN_ORIGIN; column++) {
        if (rows->has[column])
            minute_set_word(part, column, rows->word[column - COLUMN_FIRST_WORD]);
    }
    return has_value;
}

static void begin(struct epochs *epochs)
{
    const struct rows *rows = epochs->rows;

    epochs->shift_s = rows->options.has_start ? rows->options.start_unix_s - rows->time_s : 0;
    epochs->stated_s = epochs->placed_s = rows->time_s + epochs->shift_s;
    epochs->summary->first_unix_s = (int64_t)floor(epochs->stated_s);
    epochs->has_started = true;
    double next_minute_s = ceil(epochs->stated_s / SECONDS_PER_MINUTE) * SECONDS_PER_MINUTE;

    if (next_minute_s - epochs->stated_s <= fmin(EARLY_S, rows->epoch_s * JITTER_SHARE))
        epochs->placed_s = next_minute_s;
}

/* Puts the row on the even grid of those before it, so that jitter moves none to another minute. */
static bool place(struct epochs *epochs, double time_s, struct error *error)
{
    double epoch_s = epochs->rows->epoch_s;
    double even_s = epochs->placed_s + round((time_s - epochs->placed_s) / epoch_s) * epoch_s;

    if (time_s < epochs->stated_s)
        return error_set(error, "the time goes back; the rows must be in order, the oldest first "
                                "(if the clock changed, set TZ to the zone of the recording)");
    /* Up to a minute long, a late epoch that has a place to itself belongs there however late. */
    bool fits = fabs(time_s - even_s) <= JITTER_SHARE * epoch_s ||
                (even_s > epochs->placed_s && epoch_s <= SECONDS_PER_MINUTE);

    epochs->stated_s = time_s;
    epochs->placed_s = fmax(epochs->placed_s, fits ? even_s : time_s);
    return true;
}

static bool repeats_last_row(struct epochs *epochs)
{
    const double *values = epochs->rows->value + COLUMN_TEMP;

    for (int i = 0; i < MINUTE_NUMBERS; i++) {
        if (values[i] != epochs->last_values[i] &&
            !(isnan(values[i]) && isnan(epochs->last_values[i])))
            return false;
    }
    if (!epochs->has_warned_of_repeat)
        rows_warn(epochs->rows, "the row repeats the one before; such rows are left out");
    epochs->has_warned_of_repeat = true;
    return true;
}

static bool add_parts(struct epochs *epochs, struct minute *part, bool has_value,
                      struct error *error)
{
    const struct rows *rows = epochs->rows;
    double stated_s = rows->value[COLUMN_SECONDS];
    double seconds = stated_s > 0 ? stated_s : rows->epoch_s;
    int minutes = (int)fmax(1, round(rows->epoch_s / SECONDS_PER_MINUTE));

    /* That is how an export fills its grid: there was no such minute. */
    if (rows->has[COLUMN_SECONDS] && !(stated_s > 0) && !has_value)
        return true;
    if (!isnan(part->zcm))
        epochs->summary->activity_sum += part->zcm;
    part->zcm *= SECONDS_PER_MINUTE / rows->epoch_s;
    part->steps /= minutes;
    part->unix_s = (int64_t)floor(epochs->placed_s / SECONDS_PER_MINUTE) * SECONDS_PER_MINUTE;
    for (int i = 0; i < minutes; i++, part->unix_s += SECONDS_PER_MINUTE) {
        if (part->unix_s < epochs->counted_unix_s)
            continue;
        epochs->summary->minutes += part->unix_s > epochs->counted_unix_s;
        epochs->counted_unix_s = part->unix_s;
        if ((has_value || stated_s > 0) &&
            !minute_joiner_add(&epochs->joiner, part, fmin(seconds, SECONDS_PER_MINUTE), error))
            return false;
    }
    return true;
}

static bool pass_marker(const struct epochs *epochs, struct error *error)
{
    struct fields fields = {0};

    fields_add_text(&fields, "kind", "marker");
    return minute_file_pass_event(epochs->joiner.sink, (int64_t)epochs->stated_s, &fields, error);
}

static bool take_row(struct epochs *epochs, struct error *error)
{
    const struct rows *rows = epochs->rows;
    const char *origin = rows->word[COLUMN_ORIGIN - COLUMN_FIRST_WORD];
    double time_s = rows->time_s + epochs->shift_s;
    struct minute part = minute_empty(0);

    if (!epochs->has_started) {
        begin(epochs);
    } else if (time_s == epochs->stated_s && rows->epoch_s >= SECONDS_PER_MINUTE) {
        if (repeats_last_row(epochs))
            return true;
        error_set(error, "the row has the time of the one before, but other values "
                         "(if the clock changed, set TZ to the zone of the recording)");
        if (!rows->has[COLUMN_SECONDS])
            return rows_blame(rows, error);
    } else if (!place(epochs, time_s, error)) {
        return rows_blame(rows, error);
    }
    memcpy(epochs->last_values, rows->value + COLUMN_TEMP, sizeof epochs->last_values);
    if (origin && text_find(origin_names, origin) > ORIGIN_SENSORS)
        epochs->summary->origin = text_find(origin_names, origin);
    if (rows->value[COLUMN_MARKER] > 0 && !pass_marker(epochs, error))
        return false;
    return add_parts(epochs, &part, fill_part(epochs, &part), error);
}

static bool read_epochs(struct epochs *epochs, struct error *error)
{
    struct rows *rows = epochs->rows;
    enum read_result result;

    if (rows->epoch_s > LONGEST_EPOCH_S)
        return error_set(error, "%s: its rows are %.0f minutes apart, and the most is %d",
                         rows->name, rows->epoch_s / SECONDS_PER_MINUTE,
                         LONGEST_EPOCH_S / SECONDS_PER_MINUTE);
    if (rows->epoch_s > SECONDS_PER_MINUTE)
        rows_warn(rows, "the rows are %.0f s apart; each is spread evenly over its minutes",
                  rows->epoch_s);
    while ((result = rows_next(rows, error)) == READ_MORE) {
        if (!take_row(epochs, error))
            return false;
    }
    if (result == READ_END && !epochs->has_started)
        return error_set(error, "%s: it has no rows", rows->name);
    return result == READ_END && minute_joiner_finish(&epochs->joiner, error);
}

bool minutes_from_epochs(struct rows *rows, const struct minute_file_sink *sink,
                         struct minute_file_summary *summary, struct error *error)
{
    struct epochs epochs = {
        .rows = rows,
        .summary = summary,
        .joiner = {.sink = sink, .joins_epochs = rows->epoch_s < SECONDS_PER_MINUTE},
        .counted_unix_s = INT64_MIN,
    };
    bool ok = read_epochs(&epochs, error);

    rows_close(rows);
    return ok;
}
