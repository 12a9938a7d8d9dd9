#include "unit/suite.h"

#include <math.h>
#include <stdlib.h>

#include "formats/even_clock.h"

#define COUNT 3000
#define STEP_S 0.01
#define GAP_AT 1600
#define GAP_S 1.5

static double stated_s[COUNT], even_s[COUNT];

START_TEST(leaves_even_times_alone)
{
    for (int i = 0; i < COUNT; i++)
        stated_s[i] = i * STEP_S;
    ck_assert(!even_clock_fit(stated_s, COUNT, -INFINITY, even_s));
    ck_assert_mem_eq(even_s, stated_s, sizeof even_s);
}
END_TEST

/* Bursts of 1 to 32 samples, each up to 20 ms late. */
START_TEST(finds_the_step_and_the_gap_under_bursts)
{
    unsigned short seed[3] = {7, 7, (unsigned short)_i};
    int burst = 1 << _i % 6;

    for (int i = 0; i < COUNT; i++) {
        stated_s[i] = i % burst
                          ? stated_s[i - 1]
                          : (i + burst) * STEP_S + (i >= GAP_AT) * GAP_S + 0.02 * erand48(seed);
    }
    ck_assert(even_clock_fit(stated_s, COUNT, -INFINITY, even_s));
    for (int i = 1; i < COUNT; i++) {
        double error_s = even_s[i] - even_s[i - 1] - STEP_S - (i == GAP_AT) * GAP_S;

        if (fabs(error_s) > (i == GAP_AT ? 0.02 : STEP_S / 500))
            ck_abort_msg("step %d is off by %g s", i, error_s);
    }
}
END_TEST

START_TEST(keeps_a_lost_sample_and_a_true_change_of_rate)
{
    for (int i = 1; i < COUNT; i++)
        stated_s[i] = stated_s[i - 1] + STEP_S * (i == 500 ? 2 : i > 2000 ? 1.2 : 1);
    even_clock_fit(stated_s, COUNT, -INFINITY, even_s);
    for (int i = 0; i < COUNT; i++)
        ck_assert_double_eq_tol(even_s[i], stated_s[i], 1e-6);
}
END_TEST

SUITE(even_clock)
{
    tcase_add_test(tests, leaves_even_times_alone);
    tcase_add_loop_test(tests, finds_the_step_and_the_gap_under_bursts, 0, 18);
    tcase_add_test(tests, keeps_a_lost_sample_and_a_true_change_of_rate);
}
