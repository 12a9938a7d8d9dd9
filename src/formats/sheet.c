#include "formats/sheet.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

#define LARGEST_VALUE 1e9

/* What one line gives besides its values. */
struct row_time {
    const char *date, *time;
    double number; /* NAN unless the time was a plain number */
};

static bool parse_flag(const char *cell, double *value)
{
    static const char *const words[] = {"false", "true", "no", "yes", NULL};
    int index = text_find(words, cell);

    *value = index >= 0 ? (double)(index % 2) : NAN;
    return index >= 0;
}

static bool parse_number(const struct sheet *sheet, enum column column, const char *cell,
                         double *value, struct error *error)
{
    enum cell_content content = cell_number(cell, sheet->decimal_mark, value);

    if (content == CELL_MISSING || fabs(*value) <= LARGEST_VALUE)
        return true;
    if ((column == COLUMN_WORN && parse_flag(cell, value)) || column >= COLUMN_MARKER)
        return true;
    if (content == CELL_AMBIGUOUS)
        return error_set(error,
                         "the comma in '%.40s' could mark decimals or thousands; "
                         "say which with --decimal comma or point",
                         cell);
    return error_set(error, "'%.40s' is not a value for %s", cell, column_name(column));
}

static bool parse_cell(struct rows *rows, enum column column, char **line, struct row_time *time,
                       struct error *error)
{
    const struct sheet *sheet = rows->format;
    const char *cell = cell_next(line, sheet->layout.separator);

    if (column == COLUMN_TIME) {
        time->time = cell;
    } else if (column == COLUMN_DATE) {
        time->date = cell;
    } else if (column >= COLUMN_FIRST_WORD) {
        rows->word[column - COLUMN_FIRST_WORD] = *cell ? cell : NULL;
    } else if (column != COLUMN_IGNORED) {
        const struct unit *unit = &sheet->layout.unit[column];

        if (!parse_number(sheet, column, cell, &rows->value[column], error))
            return false;
        rows->value[column] = rows->value[column] * unit->scale + unit->shift;
    }
    return true;
}

/* Takes a cell that is empty or a plain number without copying or cutting anything. */
static inline bool scan_cell(struct rows *rows, enum column column, char **line,
                             struct row_time *time)
{
    const struct sheet *sheet = rows->format;
    char separator = sheet->layout.separator;
    bool is_value = column >= 0 && column < COLUMN_FIRST_WORD;
    double number = NAN;
    char *end = *line;

    if (!is_value && !(column == COLUMN_TIME && sheet->time_form == TIME_NUMBER))
        return false;
    if (*end != separator || separator == ' ' || !is_value) {
        /* Between commas a decimal comma is in quotes, and a point may part thousands. */
        char point = sheet->decimal_mark != DECIMAL_COMMA ? '.' : separator == ',' ? '\n' : ',';

        end = cell_scan_plain(end, point, &number);
    }
    if (!end || (*end && *end != separator) || (is_value && fabs(number) > LARGEST_VALUE))
        return false;
    number = number * sheet->layout.unit[column].scale + sheet->layout.unit[column].shift;
    *(is_value ? &rows->value[column] : &time->number) = number;
    *line = *end ? end + 1 : NULL;
    return true;
}

/* Where rows are numbered one by one, a number that is left out is a lost sample. */
static double time_by_rate(struct rows *rows, struct sheet *sheet)
{
    double rate_hz = rows->content == ROWS_OF_EPOCHS ? 1 / rows->epoch_s : rows->options.rate_hz;
    double step = rows->value[COLUMN_INDEX] - sheet->last_index;

    if (sheet->index_step == 1 && step > 1 && step < rate_hz * SECONDS_PER_HOUR)
        sheet->slot += step - 1;
    sheet->index_step = sheet->slot > 0 ? step : 0;
    sheet->last_index = rows->value[COLUMN_INDEX];
    return sheet->slot++ / rate_hz;
}

static double time_from_local(struct rows *rows, struct sheet *sheet, double local_s)
{
    double unix_s = local_clock_to_unix(&sheet->clock, local_s);

    if (sheet->clock.ignores_changes && !sheet->has_warned_of_clock) {
        rows_warn(rows, "the file's clock runs straight through a change of daylight saving; it "
                        "is followed, so later times come out moved to the new local time");
        sheet->has_warned_of_clock = true;
    }
    return unix_s;
}

static bool set_time(struct rows *rows, const struct row_time *time, struct error *error)
{
    struct sheet *sheet = rows->format;
    double time_s = time->number;
    bool is_local = false;

    if (sheet->time_form == TIME_BY_RATE) {
        time_s = time_by_rate(rows, sheet);
    } else if (isnan(time_s)) {
        if (!sheet_parse_time(sheet, time->date, time->time, &time_s, &is_local, error))
            return false;
    } else if (time_s < EARLIEST_UNIX_S || time_s > LATEST_UNIX_S) {
        return error_set(error, "the time is out of range");
    }
    if (sheet->time_form == TIME_OF_DAY) {
        if (sheet->midnight_s + time_s < rows->time_s - SECONDS_PER_DAY / 2.0)
            sheet->midnight_s += SECONDS_PER_DAY;
        time_s += sheet->midnight_s;
    }
    rows->time_s = is_local ? time_from_local(rows, sheet, time_s) : time_s;
    return true;
}

/* `is_short`: it failed for want of cells, or in a last cell that is too early. */
static bool parse_row(struct rows *rows, char *line, bool *is_short, struct error *error)
{
    const struct layout *layout = &((const struct sheet *)rows->format)->layout;
    struct row_time time = {"", "", NAN};

    for (size_t i = 0; i < layout->count && (line || i < layout->least_count); i++) {
        enum column column = layout->column[i];

        if (!line) {
            *is_short = true;
            return error_set(error, "the row has %zu of %zu cells", i, layout->count);
        }
        if (!scan_cell(rows, column, &line, &time) &&
            !parse_cell(rows, column, &line, &time, error)) {
            *is_short = !line && (i == 0 || i + 1 < layout->least_count);
            return false;
        }
    }
    if (line && !layout->ignores_extra_cells && !sheet_line_is_blank(line))
        return error_set(error, "the row has more cells than the header; --columns reads only "
                                "those that it names");
    return set_time(rows, &time, error);
}

static bool begins_with_digit(const char *line)
{
    return cell_is_digit(*line) || cell_is_digit(line[strspn(line, " \"-+.")]);
}

/* Where no time is read, "Total,12,34" would pass for a row. */
static bool is_labelled(const struct sheet *sheet, const char *line)
{
    return sheet->rows_begin_with_digit && *line != sheet->layout.separator &&
           (sheet->layout.column[0] == COLUMN_IGNORED || sheet->layout.column[0] == COLUMN_INDEX);
}

static enum read_result next_row(struct rows *rows, struct error *error)
{
    struct sheet *sheet = rows->format;
    enum read_result result;
    char *line;

    while ((result = lookahead_next(&rows->lines, &line, error)) == READ_MORE) {
        bool is_like_row = begins_with_digit(line);
        bool is_short = false;

        if (!is_like_row && (sheet_line_is_blank(line) || strcmp(line, sheet->header) == 0))
            continue;
        if (!is_like_row && sheet->time_form == TIME_BY_RATE && is_labelled(sheet, line))
            error_set(error, "'%.40s' is not a row", line);
        else if (parse_row(rows, line, &is_short, error))
            break;
        if (!footer_add(&sheet->footer, rows, is_like_row, error) || (is_like_row && !is_short))
            return READ_FAILED;
    }
    return sheet->footer.lines ? footer_judge(&sheet->footer, result, error) : result;
}

bool sheet_open(struct rows *rows, struct error *error)
{
    struct sheet *sheet = calloc(1, sizeof *sheet);

    rows->format = sheet;
    rows->next = next_row;
    if (!sheet)
        return error_set(error, "out of memory");
    if (!sheet_find_header(rows, sheet, error))
        return false;
    if (!sheet_survey(rows, sheet, error))
        return error_prefix(error, "%s:%ld", rows->name, sheet->first_row.number + 1);
    rows->lines.place = sheet->first_row;
    const char *first = lookahead_peek(&rows->lines);

    sheet->rows_begin_with_digit = first && begins_with_digit(first);
    rows->lines.place = sheet->first_row;
    return true;
}
