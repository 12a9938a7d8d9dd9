/* Learns from a sheet's first rows what its header leaves open. */
#include <math.h>
#include <string.h>

#include "dsp/stats.h"
#include "formats/sheet.h"

/* How far to look for a number that shows what the comma in 1,234 is. */
#define MOST_ROWS_FOR_MARK 20000
/* No accelerometer of ours reads more, so such numbers are a chip's own counts. */
#define LARGEST_ACCELERATION_G 40
/* Skin and rooms, in Fahrenheit. In Celsius they would be a burn. */
#define LOWEST_FAHRENHEIT 60
#define HIGHEST_FAHRENHEIT 115

static enum decimal_mark survey_decimal_mark(struct rows *rows, const struct sheet *sheet)
{
    bool seen[DECIMAL_COMMA + 1] = {false};
    const char *cells[COLUMN_KINDS];
    bool is_needed = false;
    double number;

    rows->lines.place = sheet->first_row;
    for (int row = 0; row < MOST_ROWS_FOR_MARK && sheet_peek(rows, sheet, cells); row++) {
        for (int column = 0; column < COLUMN_KINDS; column++) {
            if (!*cells[column])
                continue;
            enum cell_content content = cell_number(cells[column], DECIMAL_UNKNOWN, &number);

            is_needed |= content == CELL_AMBIGUOUS;
            seen[cell_decimal_mark(cells[column])] |= content == CELL_NUMBER;
        }
        if (row >= SURVEYED_ROWS && (!is_needed || seen[DECIMAL_POINT] || seen[DECIMAL_COMMA]))
            break;
    }
    if (seen[DECIMAL_POINT] == seen[DECIMAL_COMMA])
        return DECIMAL_UNKNOWN;
    return seen[DECIMAL_POINT] ? DECIMAL_POINT : DECIMAL_COMMA;
}

struct sizes {
    size_t count, texts;
    double median, largest; /* NAN if there are no numbers */
};

/* Of one column, or of the vector in several. */
static struct sizes survey_sizes(struct rows *rows, const struct sheet *sheet, enum column first,
                                 int width)
{
    struct sizes sizes = {.median = NAN, .largest = NAN};
    const char *cells[COLUMN_KINDS];
    double found[SURVEYED_ROWS];

    rows->lines.place = sheet->first_row;
    for (int row = 0; rows->has[first] && row < SURVEYED_ROWS && sheet_peek(rows, sheet, cells);
         row++) {
        double size = 0, number;

        for (int i = 0; i < width; i++) {
            sizes.texts += cell_number(cells[first + i], sheet->decimal_mark, &number) == CELL_TEXT;
            size = hypot(size, number);
        }
        if (isfinite(size))
            found[sizes.count++] = size;
        sizes.largest = fmax(sizes.largest, size);
    }
    if (sizes.count)
        sizes.median = stats_median(found, sizes.count);
    rows->lines.place = sheet->first_row;
    return sizes;
}

static bool has_any(const struct rows *rows, enum column first, enum column end)
{
    return memchr(rows->has + first, true, (size_t)(end - first)) != NULL;
}

static void ignore_columns(struct rows *rows, struct sheet *sheet, int first, int end)
{
    for (int column = first; column < end; column++)
        sheet_rename(rows, &sheet->layout, column, COLUMN_IGNORED);
}

static void reuse_column(struct rows *rows, struct sheet *sheet, enum column from, enum column to)
{
    sheet_rename(rows, &sheet->layout, from, rows->has[to] ? COLUMN_IGNORED : to);
    if (sheet->layout.unit[to].scale == 0)
        sheet->layout.unit[to] = (struct unit){.scale = 1, .is_stated = true};
}

/* `activity` and `seconds` mean one thing in our files and another in other people's. */
static void settle_content(struct rows *rows, struct sheet *sheet)
{
    bool has_samples = has_any(rows, COLUMN_LIGHT, COLUMN_TEMP);
    bool has_time = rows->has[COLUMN_TIME] || rows->has[COLUMN_DATE];

    if (rows->has[COLUMN_SECONDS] &&
        (!has_time || survey_sizes(rows, sheet, COLUMN_SECONDS, 1).largest > SECONDS_PER_MINUTE))
        reuse_column(rows, sheet, COLUMN_SECONDS, COLUMN_TIME);
    if (has_samples && !rows->has[COLUMN_ZCM] && !rows->has[COLUMN_POSITION]) {
        rows->content = ROWS_OF_SAMPLES;
        ignore_columns(rows, sheet, COLUMN_ZCM, COLUMN_INDEX);
        ignore_columns(rows, sheet, COLUMN_POSTURE, COLUMN_ORIGIN);
        return;
    }
    struct sizes activity = survey_sizes(rows, sheet, COLUMN_ACTIVITY, 1);

    if (rows->has[COLUMN_ACTIVITY] && activity.texts <= activity.count && !rows->has[COLUMN_ZCM])
        reuse_column(rows, sheet, COLUMN_ACTIVITY, COLUMN_ZCM);
    rows->content = has_any(rows, COLUMN_ZCM, COLUMN_SECONDS) ? ROWS_OF_EPOCHS : ROWS_OF_SAMPLES;
    ignore_columns(rows, sheet, COLUMN_LIGHT, COLUMN_TEMP);
}

static void assume_unit(struct rows *rows, struct sheet *sheet, enum column first, int width,
                        const char *unit)
{
    struct error unused;

    for (int i = 0; i < width; i++)
        column_unit(first, unit, &sheet->layout.unit[first + i], &unused);
    rows_warn(rows, "%s states no unit; by its size it is taken to be in %s", column_name(first),
              unit);
}

/* Gravity gives the unit away. */
static bool settle_acceleration(struct rows *rows, struct sheet *sheet, enum column x,
                                struct error *error)
{
    const double tolerance = 0.2;
    double size = survey_sizes(rows, sheet, x, AXES).median;

    if (fabs(size / STANDARD_GRAVITY - 1) < tolerance) {
        assume_unit(rows, sheet, x, AXES, "m/s2");
    } else if (fabs(size / 1000 - 1) < tolerance) {
        assume_unit(rows, sheet, x, AXES, "mg");
    } else if (size > LARGEST_ACCELERATION_G) {
        error_set(error,
                  "the acceleration is near %.0f, which is gravity in none of g, mg and m/s2",
                  size);
        if (!has_any(rows, COLUMN_LIGHT, COLUMN_ACCELERATION))
            return false;
        rows_warn(rows, "%s; it is left out", error->text);
        ignore_columns(rows, sheet, x, x + AXES);
    }
    return true;
}

static bool settle_axes(struct rows *rows, struct sheet *sheet, enum column x, struct error *error)
{
    struct unit *units = &sheet->layout.unit[x];

    if (!has_any(rows, x, x + AXES))
        return true;
    if (memchr(rows->has + x, false, AXES))
        return error_set(error, "%s, %s and %s must come together", column_name(x),
                         column_name(x + AXIS_Y), column_name(x + AXIS_Z));
    /* A unit on one axis holds for all. */
    for (int i = 0; i < AXES * AXES; i++) {
        if (units[i / AXES].is_stated && !units[i % AXES].is_stated)
            units[i % AXES] = units[i / AXES];
    }
    return x == COLUMN_FIELD || units->is_stated || settle_acceleration(rows, sheet, x, error);
}

bool sheet_survey(struct rows *rows, struct sheet *sheet, struct error *error)
{
    sheet->decimal_mark =
        rows->options.decimal_mark ? rows->options.decimal_mark : survey_decimal_mark(rows, sheet);
    /* A lone x is what R calls its row names. */
    if (!has_any(rows, COLUMN_ACCELERATION + AXIS_Y, COLUMN_CHEST) &&
        (has_any(rows, COLUMN_LIGHT, COLUMN_ACCELERATION) ||
         has_any(rows, COLUMN_CHEST, COLUMN_SECONDS) || rows->has[COLUMN_ACTIVITY]))
        sheet_rename(rows, &sheet->layout, COLUMN_ACCELERATION, COLUMN_IGNORED);
    settle_content(rows, sheet);
    for (int x = COLUMN_ACCELERATION; x < COLUMN_TEMP; x += AXES) {
        if (!settle_axes(rows, sheet, x, error))
            return false;
    }
    double temp = survey_sizes(rows, sheet, COLUMN_TEMP, 1).median;

    if (!sheet->layout.unit[COLUMN_TEMP].is_stated && temp > LOWEST_FAHRENHEIT &&
        temp < HIGHEST_FAHRENHEIT)
        assume_unit(rows, sheet, COLUMN_TEMP, 1, "Fahrenheit");
    return sheet_survey_time(rows, sheet, error);
}
