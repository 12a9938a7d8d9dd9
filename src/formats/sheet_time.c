/* How a sheet spells its times. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "dsp/stats.h"
#include "formats/sheet.h"

/* A smaller number of seconds is the time since a start, and not since 1970. */
#define EARLIEST_NUMERIC_DATE_S 6e8
#define SPREADSHEET_DAY_OF_1970 25569
#define LAST_SPREADSHEET_DAY 80000
/* Two rows this close on either side of a midnight show which number is the day. */
#define NEIGHBOURING_S (6.0 * SECONDS_PER_HOUR)
#define SURVEYED_STEPS 100
#define MOST_ROWS_FOR_STEPS 10000
#define EPOCH_TOLERANCE 0.1

static const char *join(const char *date, const char *time, char joined[TIME_TEXT_SIZE])
{
    if (!*date || !*time)
        return *date ? date : time;
    snprintf(joined, TIME_TEXT_SIZE, "%.45s %.45s", date, time);
    return joined;
}

bool sheet_parse_time(const struct sheet *sheet, const char *date, const char *time, double *time_s,
                      bool *is_local, struct error *error)
{
    const struct unit *units = sheet->layout.unit;
    char joined[TIME_TEXT_SIZE];
    const char *text = join(date, time, joined);
    struct stamp stamp;

    *is_local = false;
    if (sheet->time_form == TIME_NUMBER || sheet->time_form == TIME_SPREADSHEET_DAYS) {
        enum cell_content content = cell_number(text, sheet->decimal_mark, time_s);

        if (content == CELL_AMBIGUOUS)
            return error_set(error,
                             "the comma in '%.40s' could mark decimals or thousands; "
                             "say which with --decimal comma or point",
                             text);
        *is_local = sheet->time_form == TIME_SPREADSHEET_DAYS;
        /* A day's fraction is rarely kept to better than a second. */
        *time_s = *is_local ? round((*time_s - SPREADSHEET_DAY_OF_1970) * SECONDS_PER_DAY)
                            : *time_s * units[COLUMN_TIME].scale;
        if (*time_s >= EARLIEST_UNIX_S && *time_s <= LATEST_UNIX_S)
            return true;
    } else if (stamp_parse(text, &stamp) && stamp.has_date == (sheet->time_form == TIME_STAMP)) {
        *time_s = stamp.clock_s;
        *is_local = stamp.has_date && !stamp.has_offset && !units[COLUMN_TIME].is_utc &&
                    !units[COLUMN_DATE].is_utc;
        if (!stamp.has_date || stamp_seconds(&stamp, sheet->date_order, time_s)) {
            *time_s -= stamp.offset_s;
            return true;
        }
    }
    return *text ? error_set(error, "'%.40s' is not a time", text)
                 : error_set(error, "the row has no time");
}

struct order_trial {
    unsigned possible; /* a bit for each date_order */
    bool differ;       /* on some date so far */
    double last_s[DATE_ORDERS];
};

static bool is_settled(unsigned orders)
{
    return (orders & (orders - 1)) == 0;
}

static void try_orders(struct order_trial *trial, const struct stamp *stamp)
{
    unsigned valid = 0, neighbouring = 0;
    double some_s = NAN;

    for (int order = ORDER_DMY; order < DATE_ORDERS; order++) {
        double time_s;

        if (!(trial->possible & 1U << order) || !stamp_seconds(stamp, order, &time_s))
            continue;
        valid |= 1U << order;
        if (fabs(time_s - trial->last_s[order]) <= NEIGHBOURING_S)
            neighbouring |= 1U << order;
        trial->differ |= !isnan(some_s) && time_s != some_s;
        trial->last_s[order] = some_s = time_s;
    }
    if (valid)
        trial->possible = neighbouring ? neighbouring : valid;
}

/* ActTrust always writes the day first. */
static bool is_from_acttrust(struct rows *rows, const struct sheet *sheet)
{
    rows->lines.place = (struct line_place){0};
    while (rows->lines.place.number < sheet->first_row.number) {
        if (strstr(lookahead_peek(&rows->lines), "Condor Instruments"))
            return true;
    }
    return false;
}

static bool settle_date_order(struct rows *rows, struct sheet *sheet, const struct stamp *first,
                              const char *first_text, struct error *error)
{
    struct order_trial trial = {.possible = first->orders, .last_s = {NAN, NAN, NAN, NAN}};
    const char *cells[COLUMN_KINDS];
    char joined[TIME_TEXT_SIZE];
    struct stamp stamp;

    sheet->date_order = rows->options.date_order;
    if (sheet->date_order)
        return true;
    /* Between slashes a short year comes last. */
    if (!is_settled(trial.possible) && strchr(first_text, '/'))
        trial.possible &= ~(1U << ORDER_YMD);
    rows->lines.place = sheet->first_row;
    while (!is_settled(trial.possible) && sheet_peek(rows, sheet, cells)) {
        if (stamp_parse(join(cells[COLUMN_DATE], cells[COLUMN_TIME], joined), &stamp))
            try_orders(&trial, &stamp);
    }
    bool saw_all = rows->lines.length < LOOKAHEAD_BYTES;

    if (!is_settled(trial.possible) && (trial.differ || !saw_all) && !is_from_acttrust(rows, sheet))
        return error_set(error,
                         "'%.40s' could have the day or the month first; say which with "
                         "--date-order dmy, mdy or ymd",
                         first_text);
    for (sheet->date_order = ORDER_DMY; !(trial.possible & 1U << sheet->date_order);)
        sheet->date_order++;
    return true;
}

struct steps {
    double first;
    double usual;    /* from row to row, with rows that repeat a time sharing its step; or NAN */
    bool all_one;    /* as in a count of rows */
    bool has_minute; /* some rows are a minute apart */
};

static struct steps survey_steps(struct rows *rows, const struct sheet *sheet)
{
    struct steps steps = {.first = NAN, .usual = NAN, .all_one = true};
    const char *cells[COLUMN_KINDS];
    double found[SURVEYED_STEPS];
    double last = NAN, time = NAN;
    size_t count = 0, sharing = 0;
    struct error unused;
    bool is_local;

    rows->lines.place = sheet->first_row;
    for (int row = 0;
         row < MOST_ROWS_FOR_STEPS && count < SURVEYED_STEPS && sheet_peek(rows, sheet, cells);
         row++) {
        if (sheet->time_form == TIME_NUMBER
                ? cell_number(cells[COLUMN_TIME], sheet->decimal_mark, &time) != CELL_NUMBER
                : !sheet_parse_time(sheet, cells[COLUMN_DATE], cells[COLUMN_TIME], &time, &is_local,
                                    &unused))
            continue;
        if (isnan(last))
            steps.first = time;
        else
            steps.all_one &= time - last == 1;
        steps.has_minute |= fabs((time - last) / SECONDS_PER_MINUTE - 1) < EPOCH_TOLERANCE;
        if (time > last)
            found[count++] = (time - last) / (double)sharing;
        sharing = time == last ? sharing + 1 : 1;
        last = time;
    }
    steps.all_one &= count > 0;
    if (count)
        steps.usual = stats_median(found, count);
    return steps;
}

static bool has_fast_samples(const struct rows *rows)
{
    return memchr(rows->has, true, COLUMN_TEMP) != NULL;
}

/* The units are a thousand apart, and so are the slowest and fastest rates that are of use. */
static bool settle_time_unit(struct rows *rows, struct sheet *sheet, struct error *error)
{
    static const char *const names[] = {"s", "ms", "us", "ns"};
    struct unit *unit = &sheet->layout.unit[COLUMN_TIME];
    struct steps steps = survey_steps(rows, sheet);
    bool is_fast = has_fast_samples(rows);
    size_t index = 0;

    if (!unit->is_stated && !is_fast && steps.first > SPREADSHEET_DAY_OF_1970 &&
        steps.first < LAST_SPREADSHEET_DAY && steps.usual < EPOCH_TOLERANCE) {
        sheet->time_form = TIME_SPREADSHEET_DAYS;
        rows->has_dates = true;
        return true;
    }
    if (!unit->is_stated && steps.all_one && steps.first < EARLIEST_NUMERIC_DATE_S &&
        (is_fast || rows->has[COLUMN_ZCM]))
        return error_set(error,
                         "the time only counts the rows; give the rows a second with --rate");
    for (; !unit->is_stated && index + 1 < COUNT_OF(names); index++) {
        if (steps.first * unit->scale < LATEST_UNIX_S &&
            !(is_fast && steps.usual * unit->scale >= 1))
            break;
        unit->scale /= 1000;
    }
    rows->has_dates = steps.first * unit->scale >= EARLIEST_NUMERIC_DATE_S;
    rows->lines.place = sheet->first_row;
    if (index > 0 && !rows->has_dates)
        rows_warn(rows,
                  "the time states no unit; by its steps it is taken to be in %s "
                  "(--rate overrides it)",
                  names[index]);
    return true;
}

static void settle_epoch(struct rows *rows, const struct sheet *sheet)
{
    struct steps steps = survey_steps(rows, sheet);
    double step_s = steps.usual;

    if (sheet->time_form == TIME_NUMBER)
        step_s *= sheet->layout.unit[COLUMN_TIME].scale;
    if (isnan(step_s) || rows->has[COLUMN_SECONDS] ||
        (step_s > SECONDS_PER_MINUTE && steps.has_minute))
        step_s = SECONDS_PER_MINUTE;
    /* Jitter aside, epochs divide a minute or are whole minutes. */
    double even_s = step_s > SECONDS_PER_MINUTE
                        ? round(step_s / SECONDS_PER_MINUTE) * SECONDS_PER_MINUTE
                        : SECONDS_PER_MINUTE / round(SECONDS_PER_MINUTE / step_s);

    rows->epoch_s = fabs(even_s / step_s - 1) < EPOCH_TOLERANCE ? even_s : step_s;
}

static bool settle_form(struct rows *rows, struct sheet *sheet, struct error *error)
{
    const char *cells[COLUMN_KINDS];
    char joined[TIME_TEXT_SIZE], text[TIME_TEXT_SIZE];
    struct stamp stamp;
    double number;

    rows->lines.place = sheet->first_row;
    sheet_peek(rows, sheet, cells);
    bool is_number = cell_number(cells[COLUMN_TIME], DECIMAL_POINT, &number) == CELL_NUMBER;
    size_t length = strlen(cells[COLUMN_TIME]);
    /* 202308141136 and 20230814113608 would be milliseconds of no likely year. */
    bool is_compact = (length == 12 || length == 14) && strncmp(cells[COLUMN_TIME], "20", 2) == 0 &&
                      strspn(cells[COLUMN_TIME], "0123456789") == length;

    if (is_number || (stamp_parse(cells[COLUMN_TIME], &stamp) && stamp.has_date)) {
        sheet_rename(rows, &sheet->layout, COLUMN_DATE, COLUMN_IGNORED);
        cells[COLUMN_DATE] = "";
    }
    sheet->time_form = TIME_NUMBER;
    if (is_number && !is_compact)
        return settle_time_unit(rows, sheet, error);
    snprintf(text, sizeof text, "%s", join(cells[COLUMN_DATE], cells[COLUMN_TIME], joined));
    if (!stamp_parse(text, &stamp)) {
        sheet->first_row.number = rows->lines.place.number - 1;
        return error_set(error, "'%.40s' is not a time; --rate spaces the rows evenly instead",
                         text);
    }
    rows->has_dates = stamp.has_date;
    rows->has_times_of_day = !stamp.has_date;
    sheet->time_form = stamp.has_date ? TIME_STAMP : TIME_OF_DAY;
    return !stamp.has_date || settle_date_order(rows, sheet, &stamp, text, error);
}

bool sheet_survey_time(struct rows *rows, struct sheet *sheet, struct error *error)
{
    if (!rows->has[COLUMN_TIME] && rows->has[COLUMN_DATE]) {
        sheet_rename(rows, &sheet->layout, COLUMN_DATE, COLUMN_TIME);
        sheet->layout.unit[COLUMN_TIME] = sheet->layout.unit[COLUMN_DATE];
    }
    if (rows->has[COLUMN_TIME])
        sheet_rename(rows, &sheet->layout, COLUMN_INDEX, COLUMN_IGNORED);
    if (rows->options.rate_hz > 0) {
        sheet_rename(rows, &sheet->layout, COLUMN_DATE, COLUMN_IGNORED);
        sheet_rename(rows, &sheet->layout, COLUMN_TIME, COLUMN_IGNORED);
        /* --rate 0.0167 means a minute. */
        rows->epoch_s = fmax(round(1 / rows->options.rate_hz), 1);
        return true;
    }
    if (!rows->has[COLUMN_TIME])
        return error_set(error, "there is no time column; give the rows a second with --rate");
    if (!settle_form(rows, sheet, error))
        return false;
    if (rows->content == ROWS_OF_EPOCHS)
        settle_epoch(rows, sheet);
    return true;
}
