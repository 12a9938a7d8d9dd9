#include "unit/suite.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "base/macros.h"
#include "unit/finger.h"

static struct finger finger;

static void set_up(void)
{
    finger = finger_healthy();
}

static void tear_down(void)
{
    finger_free(&finger);
}

static const struct {
    double bpm, rate_hz, jitter;
} clean_cases[] = {
    {30, 100, 0}, {30, 20, 0.3},   {45, 25, 0},    {72, 1000, 0.5}, {120, 100, 0},
    {120, 20, 0}, {120, 104, 0.8}, {180, 64, 0.3}, {220, 100, 0},   {220, 25, 0},
};

START_TEST(reads_each_rate_at_each_sample_rate)
{
    finger.bpm = clean_cases[_i].bpm;
    finger.rate_hz = clean_cases[_i].rate_hz;
    finger.jitter = clean_cases[_i].jitter;
    finger_expect_nothing(&finger, 4, REASON_SETTLING);
    finger_run(&finger, 4);
    finger_expect_pulse(&finger, 20, 0.5);
}
END_TEST

START_TEST(follows_a_doubling_and_a_halving)
{
    finger_run(&finger, 15);
    finger.bpm = 144;
    finger_run(&finger, 10);
    finger_expect_pulse(&finger, 5, 0.5);
    finger.bpm = 72;
    finger_run(&finger, 10);
    finger_expect_pulse(&finger, 5, 0.5);
}
END_TEST

START_TEST(finds_a_faint_pulse_in_noise)
{
    finger.depth = 0.001;
    finger.noise_counts = 40;
    finger_run(&finger, 15);
    finger_expect_pulse(&finger, 60, 3);
}
END_TEST

static const double fibrillation_bpm[] = {50, 80, 120};

START_TEST(counts_every_beat_of_an_uneven_rhythm)
{
    const int seconds = 120;
    double sum = 0;

    finger.bpm = fibrillation_bpm[_i];
    finger.unevenness = 0.2;
    finger_run(&finger, 10);
    finger.beats = 0;
    for (int i = 0; i < seconds; i++) {
        finger_expect_pulse(&finger, 1, 0.3 * finger.bpm);
        sum += finger.readings.pulse.value;
    }
    ck_assert_double_eq_tol(sum / seconds, finger.beats * 60.0 / seconds, 2);
}
END_TEST

START_TEST(any_one_channel_gives_a_pulse_but_no_spo2)
{
    for (int i = 0; i < LIGHT_CHANNELS; i++)
        finger.counts[i] = i == _i ? 90000 : NAN;
    finger_run(&finger, 8);
    finger_expect_pulse(&finger, 5, 0.5);
    ck_assert_int_eq(finger.readings.spo2.reason, REASON_NEEDS_RED_AND_IR);
}
END_TEST

START_TEST(a_dead_red_led_costs_only_spo2_and_only_while_dead)
{
    finger.counts[LIGHT_RED] = 0;
    finger_run(&finger, 8);
    finger_expect_pulse(&finger, 5, 0.5);
    ck_assert_int_eq(finger.readings.spo2.reason, REASON_NEEDS_RED_AND_IR);
    finger.counts[LIGHT_RED] = 100000;
    finger_run(&finger, 25);
    ck_assert_int_eq(finger.readings.spo2.reason, REASON_NONE);
}
END_TEST

START_TEST(the_dark_sample_takes_out_room_light)
{
    finger.counts[LIGHT_AMBIENT] = 0;
    finger.room_counts = 20000;
    finger_run(&finger, 8);
    finger_expect_pulse(&finger, 5, 0.5);
    ck_assert_double_eq_tol(finger.readings.spo2.value, 95.8, 0.5);
}
END_TEST

static const double wrist_counts[] = {3000, -3000};

START_TEST(the_wrist_has_no_floor)
{
    finger.settings.site = SITE_WRIST;
    finger.counts[LIGHT_RED] = finger.counts[LIGHT_IR] = NAN;
    finger.counts[LIGHT_GREEN] = wrist_counts[_i];
    finger.depth = copysign(0.03, wrist_counts[_i]);
    finger.noise_counts = 1;
    finger_run(&finger, 8);
    finger_expect_pulse(&finger, 5, 0.5);
    ck_assert(reading_has_value(&finger.readings.perfusion) == (wrist_counts[_i] > 0));
}
END_TEST

START_TEST(a_change_of_led_current_costs_nothing)
{
    finger.rate_hz = _i ? 25 : 100;
    finger.depth = 0.003;
    finger.noise_counts = 3;
    finger_run(&finger, 10);
    for (int i = 0; i < 6; i++) {
        finger.counts[LIGHT_IR] *= i % 2 ? 1.05 : 0.95;
        finger.counts[LIGHT_RED] *= 0.97;
        finger.next_flags = SAMPLE_GAIN_CHANGED;
        finger_expect_pulse(&finger, 7, 1);
        ck_assert_double_eq_tol(finger.readings.spo2.value, 95.8, 1);
    }
}
END_TEST

START_TEST(a_gap_starts_the_measurement_again)
{
    finger_run(&finger, 12);
    if (_i)
        finger.next_flags = SAMPLE_AFTER_GAP;
    else
        finger.time_s += 0.1;
    finger_expect_pulse(&finger, 3, 0.5);
    finger_expect_nothing(&finger, 1, REASON_SETTLING);
    finger_run(&finger, 1);
    finger_expect_pulse(&finger, 5, 0.5);
}
END_TEST

START_TEST(silence_is_named)
{
    finger.is_silent = true;
    finger_expect_nothing(&finger, 5, REASON_NO_SENSOR);
    finger.is_silent = false;
    finger_run(&finger, 10);
    finger.is_silent = true;
    finger_expect_pulse(&finger, 1, 0.5);
    finger_expect_nothing(&finger, 5, REASON_NO_DATA);
}
END_TEST

START_TEST(an_empty_sensor_gives_nothing_even_with_a_rhythm)
{
    finger_run(&finger, 10);
    finger.counts[LIGHT_IR] = finger.counts[LIGHT_RED] = 9000;
    finger_expect_nothing(&finger, 10, REASON_NO_FINGER);
}
END_TEST

static const struct {
    double ir_counts, ceiling_counts;
} clipping_cases[] = {{300000, 262143}, {263000, 262143}, {120000, 119500}};

START_TEST(clipping_is_seen_without_a_flag)
{
    finger.counts[LIGHT_IR] = clipping_cases[_i].ir_counts;
    finger.ceiling_counts = clipping_cases[_i].ceiling_counts;
    finger_run(&finger, 2);
    finger_expect_nothing(&finger, 10, REASON_CLIPPED);
}
END_TEST

START_TEST(a_flagged_sample_is_clipped)
{
    finger_run(&finger, 10);
    finger.next_flags = SAMPLE_CLIPPED;
    finger_expect_nothing(&finger, 2, REASON_CLIPPED);
}
END_TEST

START_TEST(a_noiseless_flat_between_beats_is_not_clipping)
{
    finger.noise_counts = 0;
    finger.bpm = 30;
    finger.rate_hz = 20;
    finger.depth = 0.1;
    finger_run(&finger, 8);
    finger_expect_pulse(&finger, 10, 0.5);
}
END_TEST

static const struct {
    double noise_counts, sway;
    enum reason reason;
} pulseless_cases[] = {
    {0, 0, REASON_NO_PULSE},
    {5, 0, REASON_NO_PULSE},
    {500, 0, REASON_NOISY},
    {10, 0.1, REASON_LOOSE},
};

START_TEST(light_without_beats_gives_its_reason)
{
    finger.depth = 0;
    finger.noise_counts = pulseless_cases[_i].noise_counts;
    finger.sway = pulseless_cases[_i].sway;
    finger_run(&finger, 5);
    finger_expect_nothing(&finger, 300, pulseless_cases[_i].reason);
}
END_TEST

START_TEST(a_pulse_that_stops_is_gone_in_four_seconds)
{
    finger_run(&finger, 15);
    finger.depth = 0;
    finger.noise_counts = 5;
    finger_run(&finger, 3);
    finger_expect_nothing(&finger, 30, REASON_NO_PULSE);
}
END_TEST

START_TEST(beats_too_deep_for_blood_are_a_loose_finger)
{
    finger.depth = 0.5;
    finger_run(&finger, 5);
    finger_expect_nothing(&finger, 10, REASON_LOOSE);
}
END_TEST

START_TEST(no_least_confidence_gives_guesses_but_no_spo2)
{
    finger.settings.min_confidence = 0;
    finger.depth = 0;
    finger.noise_counts = 500;
    finger_run(&finger, 5);
    for (int i = 0; i < 60; i++) {
        finger_run(&finger, 1);
        ck_assert(reading_has_value(&finger.readings.pulse));
        ck_assert_double_lt(finger.readings.pulse.confidence, 0.5);
        ck_assert_int_eq(finger.readings.spo2.reason, REASON_NOISY);
    }
}
END_TEST

START_TEST(absurd_counts_leave_no_lasting_harm)
{
    static const double absurd[] = {INFINITY, FLT_MAX, 9e11, -9e11, 0, 1, NAN};

    finger.settings.site = _i;
    for (int i = 0; i < 60; i++) {
        finger.counts[nrand48(finger.seed) % LIGHT_CHANNELS] = absurd[i % COUNT_OF(absurd)];
        finger_run(&finger, 2);
    }
    for (int i = 0; i < LIGHT_CHANNELS; i++)
        finger.counts[i] = i <= LIGHT_IR ? 100000 : NAN;
    finger_run(&finger, 30);
    finger_expect_pulse(&finger, 5, 0.5);
}
END_TEST

SUITE(pulse)
{
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_loop_test(tests, reads_each_rate_at_each_sample_rate, 0, COUNT_OF(clean_cases));
    tcase_add_test(tests, finds_a_faint_pulse_in_noise);
    tcase_add_test(tests, follows_a_doubling_and_a_halving);
    tcase_add_loop_test(tests, counts_every_beat_of_an_uneven_rhythm, 0,
                        COUNT_OF(fibrillation_bpm));
    tcase_add_loop_test(tests, any_one_channel_gives_a_pulse_but_no_spo2, 0, LIGHT_AMBIENT);
    tcase_add_test(tests, a_dead_red_led_costs_only_spo2_and_only_while_dead);
    tcase_add_test(tests, the_dark_sample_takes_out_room_light);
    tcase_add_loop_test(tests, the_wrist_has_no_floor, 0, COUNT_OF(wrist_counts));
    tcase_add_loop_test(tests, a_change_of_led_current_costs_nothing, 0, 2);
    tcase_add_loop_test(tests, a_gap_starts_the_measurement_again, 0, 2);
    tcase_add_test(tests, silence_is_named);
    tcase_add_test(tests, an_empty_sensor_gives_nothing_even_with_a_rhythm);
    tcase_add_loop_test(tests, clipping_is_seen_without_a_flag, 0, COUNT_OF(clipping_cases));
    tcase_add_test(tests, a_flagged_sample_is_clipped);
    tcase_add_test(tests, a_noiseless_flat_between_beats_is_not_clipping);
    tcase_add_loop_test(tests, light_without_beats_gives_its_reason, 0, COUNT_OF(pulseless_cases));
    tcase_add_test(tests, a_pulse_that_stops_is_gone_in_four_seconds);
    tcase_add_test(tests, beats_too_deep_for_blood_are_a_loose_finger);
    tcase_add_test(tests, no_least_confidence_gives_guesses_but_no_spo2);
    tcase_add_loop_test(tests, absurd_counts_leave_no_lasting_harm, SITE_FINGER, SITE_WRIST + 1);
}
