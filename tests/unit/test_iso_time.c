#include "unit/suite.h"

#include <stdlib.h>
#include <time.h>

#include "base/macros.h"
#include "formats/iso_time.h"

static void live_in_paris(void)
{
    setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3", 1);
    tzset();
}

static const struct {
    const char *text;
    double unix_s;
} spellings[] = {
    {"2040-01-01T00:00:00Z", 2208988800},
    {"2040-01-01T05:30+05:30", 2208988800},
    {"2039-12-31T19:00:00-0500", 2208988800},
    {"2040-01-01 01:00:00.25", 2208988800.25},
    {"2040-01-01", 2208985200},
};

START_TEST(reads_each_spelling)
{
    double unix_s;

    live_in_paris();
    ck_assert(iso_time_parse(spellings[_i].text, &unix_s));
    ck_assert_double_eq_tol(unix_s, spellings[_i].unix_s, 1e-3);
}
END_TEST

static const char *const not_times[] = {
    "", "12.5", "2026-02-30", "2026-00-10", "2026-01-00", "2026-01-01T24:00", "2026-01-01T10:00x",
};

START_TEST(refuses_what_is_no_time)
{
    double unix_s;

    ck_assert(!iso_time_parse(not_times[_i], &unix_s));
}
END_TEST

START_TEST(writes_the_offset_on_both_sides_of_a_clock_change)
{
    char text[ISO_TIME_SIZE];

    live_in_paris();
    ck_assert_str_eq(iso_time_format(1774745999, text), "2026-03-29T01:59:59+01:00");
    ck_assert_str_eq(iso_time_format(1774746000, text), "2026-03-29T03:00:00+02:00");
}
END_TEST

SUITE(iso_time)
{
    tcase_add_loop_test(tests, reads_each_spelling, 0, COUNT_OF(spellings));
    tcase_add_loop_test(tests, refuses_what_is_no_time, 0, COUNT_OF(not_times));
    tcase_add_test(tests, writes_the_offset_on_both_sides_of_a_clock_change);
}
