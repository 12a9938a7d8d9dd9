#include "unit/suite.h"

#include <math.h>
#include <stdio.h>
#include <time.h>

#include "formats/cell.h"
#include "formats/columns.h"
#include "formats/stamp.h"

static const struct {
    const char *cell;
    enum decimal_mark mark;
    enum cell_content content;
    double number;
} numbers[] = {
    {"1,5", DECIMAL_UNKNOWN, CELL_NUMBER, 1.5},
    {"0,125", DECIMAL_POINT, CELL_NUMBER, 0.125},
    {"1,234", DECIMAL_POINT, CELL_NUMBER, 1234},
    {"1,234", DECIMAL_COMMA, CELL_NUMBER, 1.234},
    {"1.234", DECIMAL_COMMA, CELL_NUMBER, 1234},
    {"1.234.567,5", DECIMAL_UNKNOWN, CELL_NUMBER, 1234567.5},
    {"−12 345.5", DECIMAL_UNKNOWN, CELL_NUMBER, -12345.5},
    {"1,250E+03", DECIMAL_UNKNOWN, CELL_NUMBER, 1250},
    {"1,234", DECIMAL_UNKNOWN, CELL_AMBIGUOUS, NAN},
    {"N/A", DECIMAL_UNKNOWN, CELL_MISSING, NAN},
    {"1,2,3", DECIMAL_POINT, CELL_TEXT, NAN},
    {"12 34", DECIMAL_POINT, CELL_TEXT, NAN},
    {"0x10", DECIMAL_POINT, CELL_TEXT, NAN},
    {"inf", DECIMAL_POINT, CELL_TEXT, NAN},
};

START_TEST(reads_a_number_or_says_what_else_it_is)
{
    double number;

    ck_assert_int_eq(cell_number(numbers[_i].cell, numbers[_i].mark, &number), numbers[_i].content);
    ck_assert(number == numbers[_i].number || (isnan(number) && isnan(numbers[_i].number)));
}
END_TEST

START_TEST(every_spelling_of_every_year_agrees_with_the_c_library)
{
    const time_t step_s = 37 * SECONDS_PER_DAY + 3671;

    for (time_t time = -2000000000; time < 7000000000; time += step_s) {
        char texts[4][64];
        struct tm parts;
        struct stamp stamp;
        double seconds;

        gmtime_r(&time, &parts);
        strftime(texts[0], sizeof texts[0], "%Y-%m-%dT%H:%M:%S", &parts);
        strftime(texts[1], sizeof texts[1], "%m/%d/%Y %I:%M:%S %p", &parts);
        strftime(texts[2], sizeof texts[2], "%A %d %B %Y, %H:%M:%S", &parts);
        strftime(texts[3], sizeof texts[3], "%d.%m.%Y %H:%M:%S", &parts);
        for (size_t i = 0; i < COUNT_OF(texts); i++) {
            if (!stamp_parse(texts[i], &stamp) || !stamp_seconds(&stamp, ORDER_MDY, &seconds) ||
                seconds != (double)time)
                ck_abort_msg("'%s' is misread", texts[i]);
        }
    }
}
END_TEST

static const char *const not_dates[] = {
    "2026-02-29 10:00", "2026-13-01",           "2026-01-01 10:60", "2026-01-01 13:00 PM",
    "2026-01 10:00",    "2026-01-01 10:00 CET", "2026-01-01 25:00", "1 2 3 4",
};

START_TEST(refuses_what_is_no_date)
{
    struct stamp stamp;
    double seconds;

    ck_assert(!stamp_parse(not_dates[_i], &stamp) || !stamp_seconds(&stamp, ORDER_DMY, &seconds));
}
END_TEST

static const struct {
    const char *name;
    enum column column;
    double of_one; /* in our unit */
} headings[] = {
    {"Mag X [gauss]", COLUMN_FIELD, 100},
    {"magZ_mG", COLUMN_FIELD + AXIS_Z, 0.1},
    {"my (µT)", COLUMN_FIELD + AXIS_Y, 1},
    {"Température (K)", COLUMN_TEMP, -272.15},
    {"chest2_ay", COLUMN_CHEST2 + AXIS_Y, 1},
    {"time_us", COLUMN_TIME, 1e-6},
    {"SpO₂ (%)", COLUMN_SPO2, 1},
    {"EXT TEMPERATURE", COLUMN_IGNORED, 0},
    {"ZCMn", COLUMN_IGNORED, 0},
    {"tagLEDC1", COLUMN_IGNORED, 0},
};

START_TEST(knows_a_column_and_its_unit)
{
    struct heading heading = heading_parse(headings[_i].name);
    struct error error;
    struct unit unit;

    ck_assert_int_eq(heading.column, headings[_i].column);
    if (heading.column == COLUMN_IGNORED)
        return;
    ck_assert(column_unit(heading.column, heading.unit, &unit, &error));
    ck_assert_double_eq_tol(unit.scale + unit.shift, headings[_i].of_one, 1e-9);
}
END_TEST

SUITE(spelling)
{
    tcase_add_loop_test(tests, reads_a_number_or_says_what_else_it_is, 0, COUNT_OF(numbers));
    tcase_add_test(tests, every_spelling_of_every_year_agrees_with_the_c_library);
    tcase_add_loop_test(tests, refuses_what_is_no_date, 0, COUNT_OF(not_dates));
    tcase_add_loop_test(tests, knows_a_column_and_its_unit, 0, COUNT_OF(headings));
}
