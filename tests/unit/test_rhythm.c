#include "unit/suite.h"

#include <stdlib.h>
#include <string.h>

#include "config/settings.h"
#include "dsp/spline.h"
#include "rhythm/marks.h"
#include "rhythm/steps.h"
#include "sim/noise.h"

#define A_NOON_UNIX_S 1767614400

static int no_offset_s(int64_t unix_s)
{
    (void)unix_s;
    return 0;
}

static struct series *series;
static struct rhythm *rhythm;

/* `fill` gets the minutes since the first noon. */
static void analyse(int days, enum rhythm_method method, void (*fill)(int, struct minute *))
{
    static struct settings settings;
    struct error error;
    bool added = true;

    settings_defaults(&settings);
    settings.rhythm.method = method;
    series = series_new();
    for (int i = 0; i < days * MINUTES_PER_DAY; i++) {
        struct minute minute = minute_empty(A_NOON_UNIX_S + (int64_t)i * SECONDS_PER_MINUTE);

        fill(i, &minute);
        added &= series_add(series, &minute, &error);
    }
    ck_assert(added);
    series_finish(series);
    rhythm = rhythm_analyse(series, &settings.rhythm, &(struct calendar){no_offset_s});
    ck_assert_ptr_nonnull(rhythm);
}

static void free_analysis(void)
{
    rhythm_free(rhythm);
    series_free(series);
    rhythm = NULL;
    series = NULL;
}

START_TEST(the_spline_is_the_natural_cubic_and_bridges_no_long_hole)
{
    float values[] = {NAN, 0, NAN, 1, NAN, 0, NAN, NAN, NAN, 5, NAN, NAN, 8, NAN};

    ck_assert(spline_fill(values, COUNT_OF(values), 3));
    /* Through (0, 0), (1, 1), (2, 0) it is 1.5 x - 0.5 x^3 up to 1. */
    ck_assert_float_eq_tol(values[2], 0.6875, 1e-6);
    ck_assert_float_eq_tol(values[4], 0.6875, 1e-6);
    ck_assert_float_eq_tol(values[10], 6, 1e-6);
    ck_assert(isnan(values[0]) && isnan(values[6]) && isnan(values[8]) && isnan(values[13]));
}
END_TEST

START_TEST(the_spline_follows_a_sine_through_uneven_knots)
{
    float values[201];

    for (int i = 0; i <= 200; i++)
        values[i] = i % 5 == 0 || i % 13 == 0 ? sin(M_PI * i / 50) : NAN;
    ck_assert(spline_fill(values, COUNT_OF(values), 15));
    for (int i = 0; i <= 200; i++)
        ck_assert_float_eq_tol(values[i], sin(M_PI * i / 50), 1e-4);
}
END_TEST

START_TEST(a_group_with_under_two_values_above_the_median_is_zeroed)
{
    /* The distinct values are 1, 2, 3, 50 and 90, so the median is 3. */
    double counts[] = {1, 2, 90, 3, 1, 2, 50, 90, 3, 1, NAN, 3, 3, 3, 3, 90};
    const double expected[] = {0, 0, 0, 0, 0, 2, 50, 90, 3, 1, NAN, 0, 0, 0, 0, 0};

    plateau_zero_aberrant(counts, COUNT_OF(counts));
    for (size_t i = 0; i < COUNT_OF(counts); i++)
        ck_assert(counts[i] == expected[i] || (isnan(counts[i]) && isnan(expected[i])));
}
END_TEST

/* The rule as it is stated, one flip at a time. */
static bool flip_shortest(uint8_t *marks, int count, int shortest)
{
    struct span best = {0, shortest};

    for (int start = 0, end = 1; end < count; end++) {
        if (marks[end] == marks[start])
            continue;
        if (start > 0 && end - start < span_length(best))
            best = (struct span){start, end};
        start = end;
    }
    if (best.start > 0)
        marks_set(marks, best, MARK_LYING, !marks[best.start]);
    return best.start > 0;
}

START_TEST(smoothing_flips_the_shortest_run_first)
{
    struct noise noise = {(uint64_t)_i};
    uint8_t fast[400] = {0}, plain[400];
    int lengths[400];

    for (int i = 1; i < 400; i++)
        fast[i] = noise_bits(&noise) % 6 ? fast[i - 1] : fast[i - 1] ^ MARK_LYING;
    memcpy(plain, fast, sizeof fast);
    marks_smooth(fast, 400, MARK_LYING, 12, lengths);
    while (flip_shortest(plain, 400, 12))
        continue;
    ck_assert_mem_eq(fast, plain, sizeof fast);
}
END_TEST

static void cosine_peaking_at_15(int i, struct minute *minute)
{
    minute->zcm = 100 + 60 * cos(2 * M_PI * (i - 180) / MINUTES_PER_DAY);
}

START_TEST(a_cosine_gives_its_own_figures)
{
    analyse(4, RHYTHM_ROBUST, cosine_peaking_at_15);
    const struct circadian *figures = &rhythm->circadian;

    ck_assert_double_eq_tol(figures->mesor, 100, 1e-3);
    ck_assert_double_eq_tol(figures->amplitude, 60, 1e-3);
    ck_assert_double_eq_tol(figures->peak_hours, 15, 1e-3);
    ck_assert_double_eq_tol(figures->is, 1, 1e-6);
    ck_assert_double_eq_tol(figures->iv, 2 * (1 - cos(M_PI / 12)), 1e-3);
    ck_assert_double_eq_tol(figures->r24, 0.75, 1e-6);
    ck_assert_double_eq_tol(figures->l5, 100 - 60 * sin(M_PI * 5 / 24) / (M_PI * 5 / 24), 1e-2);
    ck_assert_double_eq_tol(figures->m10, 100 + 60 * sin(M_PI * 10 / 24) / (M_PI * 10 / 24), 1e-2);
    ck_assert_double_eq_tol(figures->l5_start_hours, 0.5, 0.02);
}
END_TEST

static void shuffled(int i, struct minute *minute)
{
    struct noise noise = {(uint64_t)i};

    minute->zcm = (double)(noise_bits(&noise) % 200);
}

START_TEST(quartiles_are_right_and_noise_has_no_rest)
{
    analyse(3, RHYTHM_ROBUST, shuffled);
    ck_assert_double_eq_tol(rhythm->days[2].lower_quartile, 50, 4);
    ck_assert_double_eq_tol(rhythm->days[2].upper_quartile, 150, 4);
    ck_assert_int_eq(rhythm->whole.gap, DICHOTOMY_NO_REST);
}
END_TEST

static bool is_night(int i)
{
    return i % MINUTES_PER_DAY >= 660 && i % MINUTES_PER_DAY < 1140;
}

static void restless_fourth_night(int i, struct minute *minute)
{
    minute->zcm = !is_night(i) ? 200 : i / MINUTES_PER_DAY == 3 ? 40 : 20;
    /* Long first nights keep the lower quartile at their level. */
    if (i / MINUTES_PER_DAY < 3 && is_night(i + 120))
        minute->zcm = 20;
}

START_TEST(a_night_more_restless_than_the_others_is_still_found)
{
    analyse(4, RHYTHM_ROBUST, restless_fourth_night);
    ck_assert_int_eq(rhythm->days[3].rest_minutes, 480);
}
END_TEST

static void tilts_from_20_degrees(int i, struct minute *minute)
{
    minute->zcm = is_night(i) ? 0 : 100;
    minute->position_x_deg = is_night(i) ? 56 + i % 35 : 20 + i % 35;
}

START_TEST(the_tilt_threshold_lies_between_the_ends_medians)
{
    analyse(1, _i, tilts_from_20_degrees);
    ck_assert_double_eq(rhythm->days[0].lying_from_deg, (35 + 75) / 2.0);
}
END_TEST

static struct noise chance;

/* Spells of anything: gaps, cold, lying, stillness, and columns that come and go. */
static void chaos(int i, struct minute *minute)
{
    static uint64_t spell;

    if (i == 0 || noise_bits(&chance) % 150 == 0)
        spell = noise_bits(&chance);
    if (spell % 11)
        minute->zcm = spell & 0x100 ? 0 : (double)(noise_bits(&chance) % 300);
    if (spell % 7)
        minute->temp_c = spell % 5 ? 34 : 22;
    if (i / 2000 % 2)
        minute->position_x_deg = spell & 0x200 ? 95 : 10;
}

START_TEST(rest_periods_are_long_apart_worn_and_each_in_one_day)
{
    int last_end = -1, minutes = 0;

    chance = (struct noise){(uint64_t)_i};
    analyse(6, _i % 2, chaos);
    for (int i = 0; i < rhythm->rest_count; i++) {
        struct span rest = rhythm->rests[i];

        ck_assert_int_gt(rest.start, last_end);
        ck_assert_int_ge(marks_count(rhythm->marks, rest, MARK_WORN | MARK_REST), 180);
        ck_assert(rhythm->marks[rest.start] & rhythm->marks[rest.end - 1] & MARK_WORN);
        minutes += marks_count(rhythm->marks, rest, MARK_WORN);
        last_end = rest.end;
    }
    for (int day = 0; day < rhythm->day_count; day++)
        minutes -= rhythm->days[day].rest_minutes;
    ck_assert_int_eq(minutes, 0);
}
END_TEST

START_TEST(no_rows_give_no_values)
{
    analyse(0, _i, shuffled);
    ck_assert_int_eq(rhythm->day_count, 0);
    ck_assert_int_eq(rhythm->last_72h.gap, DICHOTOMY_TOO_LITTLE_DATA);
    ck_assert(isnan(rhythm->circadian.mesor));
}
END_TEST

START_TEST(a_record_past_the_limit_is_refused)
{
    struct minute minute = minute_empty(-A_NOON_UNIX_S);
    struct error error;
    int days = 0;

    for (series = series_new(); series_add(series, &minute, &error); days++)
        minute.unix_s += SECONDS_PER_DAY;
    ck_assert_int_eq(days, SERIES_MAX_DAYS);
    ck_assert_str_eq(error.text, "the record is longer than 20 years: split it");
}
END_TEST

SUITE(rhythm)
{
    tcase_add_checked_fixture(tests, NULL, free_analysis);
    tcase_add_test(tests, the_spline_is_the_natural_cubic_and_bridges_no_long_hole);
    tcase_add_test(tests, the_spline_follows_a_sine_through_uneven_knots);
    tcase_add_test(tests, a_group_with_under_two_values_above_the_median_is_zeroed);
    tcase_add_loop_test(tests, smoothing_flips_the_shortest_run_first, 0, 10);
    tcase_add_test(tests, a_cosine_gives_its_own_figures);
    tcase_add_test(tests, quartiles_are_right_and_noise_has_no_rest);
    tcase_add_test(tests, a_night_more_restless_than_the_others_is_still_found);
    tcase_add_loop_test(tests, the_tilt_threshold_lies_between_the_ends_medians, 0, 2);
    tcase_add_loop_test(tests, rest_periods_are_long_apart_worn_and_each_in_one_day, 0, 20);
    tcase_add_loop_test(tests, no_rows_give_no_values, 0, 2);
    tcase_add_test(tests, a_record_past_the_limit_is_refused);
}
