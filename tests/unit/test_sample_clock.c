#include "unit/suite.h"

#include <math.h>

#include "base/macros.h"
#include "chips/sample_clock.h"
#include "sim/noise.h"

/* A chip whose every sample's true time is known, polled by a busy machine. */
struct trial {
    struct sample_clock clock;
    struct noise noise;
    double rate_hz, poll_s, true_s;
    /* Since they were last cleared. */
    double worst_time_s, worst_step_share;
    int surprises;
};

static double chance(struct trial *trial)
{
    return (double)(noise_bits(&trial->noise) >> 11) * 0x1p-53;
}

static void poll_once(struct trial *trial)
{
    trial->poll_s += 0.1;

    /* One transfer in fifty is held up, before or after the chip's answer. */
    double asked_s = trial->poll_s + 0.002 * chance(trial);
    double took_s = chance(trial) < 0.02 ? 0.05 * chance(trial) : 0.001;
    double counted_s = asked_s + (chance(trial) < 0.5 ? 0 : took_s);
    size_t count = (size_t)((counted_s - trial->true_s) * trial->rate_hz);

    trial->surprises += !sample_clock_observe(&trial->clock, count, asked_s, asked_s + took_s);
    for (size_t i = 0; i < count; i++) {
        double before_s = trial->clock.given_s;
        double time_s = sample_clock_next_s(&trial->clock);

        trial->true_s += 1 / trial->rate_hz;
        trial->worst_time_s = fmax(trial->worst_time_s, fabs(time_s - trial->true_s));
        trial->worst_step_share =
            fmax(trial->worst_step_share, fabs((time_s - before_s) * trial->rate_hz - 1));
    }
}

static struct trial settled_trial(double rate_hz, double start_s, uint64_t seed)
{
    struct trial trial = {.noise = {seed}, .rate_hz = rate_hz, .poll_s = start_s};

    trial.true_s = start_s - chance(&trial) / rate_hz;
    sample_clock_init(&trial.clock, 100);
    ck_assert_double_nan(sample_clock_rate_hz(&trial.clock));
    while (trial.poll_s < start_s + 7)
        poll_once(&trial);
    trial.worst_time_s = trial.worst_step_share = 0;
    return trial;
}

/* 0.4% would be half a beat a minute at 120. Near 100 Hz, every poll sees the same phase. */
START_TEST(times_any_likely_clock_from_the_seventh_second)
{
    double rate_hz = _i < 20 ? 100 + 0.02 * (_i - 10) : 95 + 0.5 * (_i - 20);
    struct trial trial = settled_trial(rate_hz, 0, _i);

    while (trial.poll_s < 120)
        poll_once(&trial);
    ck_assert_int_eq(trial.surprises, 0);
    ck_assert_double_lt(trial.worst_step_share, 0.004);
    ck_assert_double_lt(trial.worst_time_s, 0.01);
    ck_assert_double_eq_tol(sample_clock_rate_hz(&trial.clock), rate_hz, 0.03);
}
END_TEST

START_TEST(follows_a_drifting_clock_a_year_into_a_run)
{
    double start_s = 365.0 * SECONDS_PER_DAY;
    struct trial trial = settled_trial(101.5, start_s, 1);

    while (trial.poll_s < start_s + SECONDS_PER_DAY) {
        trial.rate_hz = 101.5 + sin(2 * M_PI * (trial.poll_s - start_s) / SECONDS_PER_HOUR);
        poll_once(&trial);
    }
    ck_assert_int_eq(trial.surprises, 0);
    ck_assert_double_lt(trial.worst_step_share, 0.002);
    ck_assert_double_lt(trial.worst_time_s, 0.01);
}
END_TEST

START_TEST(notices_samples_that_are_missing_or_too_many)
{
    struct trial trial = settled_trial(100, 0, 1);
    double now_s = trial.poll_s + 0.1;

    ck_assert(!sample_clock_observe(&trial.clock, _i ? 15 : 5, now_s, now_s));
}
END_TEST

SUITE(sample_clock)
{
    tcase_add_loop_test(tests, times_any_likely_clock_from_the_seventh_second, 0, 41);
    tcase_add_test(tests, follows_a_drifting_clock_a_year_into_a_run);
    tcase_add_loop_test(tests, notices_samples_that_are_missing_or_too_many, 0, 2);
}
