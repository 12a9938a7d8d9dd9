#include "unit/suite.h"

#include <math.h>

#include "base/macros.h"
#include "optical/rate_score.h"
#include "unit/finger.h"

static struct finger finger;

static void set_up(void)
{
    finger = finger_healthy();
    finger.motion_hz = 100;
}

static void tear_down(void)
{
    finger_free(&finger);
}

static void expect_source(int seconds, enum reading_source source, double tolerance_bpm)
{
    while (seconds-- > 0) {
        finger_expect_pulse(&finger, 1, tolerance_bpm);
        ck_assert_int_eq(finger.readings.pulse.source, source);
    }
}

static void expect_no_pulse(int seconds)
{
    while (seconds-- > 0) {
        finger_run(&finger, 1);
        ck_assert_msg(!reading_has_value(&finger.readings.pulse), "%.1f at %d s",
                      finger.readings.pulse.value, finger.second);
    }
}

static const struct {
    double bpm, light_hz, motion_hz, lead_s;
} wearers[] = {{45, 100, 100, 0}, {72, 25, 1000, 0.3}, {95, 400, 20, -0.3}, {200, 50, 50, 0}};

START_TEST(hands_over_and_back_with_no_jump_or_hole)
{
    finger.bpm = wearers[_i].bpm;
    finger.rate_hz = wearers[_i].light_hz;
    finger.motion_hz = wearers[_i].motion_hz;
    finger.motion_lead_s = wearers[_i].lead_s;
    finger_run(&finger, 10);
    expect_source(5, SOURCE_OPTICAL, 1);
    finger.shake_g = 0.4;
    finger_expect_pulse(&finger, 5, 3.5);
    expect_source(30, SOURCE_OPTICAL_MOTION, 2);
    ck_assert_int_eq(finger.readings.spo2.reason, REASON_MOTION);
    ck_assert_int_eq(finger.readings.perfusion.reason, REASON_MOTION);
    finger.shake_g = 0;
    for (int i = 0; i < 12; i++) {
        finger_expect_pulse(&finger, 1, 3.5);
        ck_assert(!(reading_value_or_nan(&finger.readings.spo2) < 95));
    }
    expect_source(5, SOURCE_OPTICAL, 1);
    ck_assert_double_eq_tol(finger.readings.spo2.value, 95.76, 0.3);
}
END_TEST

START_TEST(a_slow_or_uneven_pulse_at_rest_stays_with_the_beats)
{
    finger.bpm = _i ? 90 : 35;
    finger.unevenness = _i ? 0.2 : 0;
    finger_run(&finger, 10);
    optical_set_activity(finger.optical, ACTIVITY_RUN);
    expect_source(60, SOURCE_OPTICAL, _i ? 20 : 1);
    ck_assert_int_eq(finger.readings.spo2.reason, REASON_NONE);
}
END_TEST

START_TEST(shaken_light_with_no_pulse_in_it_gives_none)
{
    finger.depth = 0;
    finger.shake_g = _i % 2 ? 0.05 : 0.8;
    finger.shake_hz = 1.3 + 0.3 * _i;
    finger.sway = _i < 2 ? 0 : 0.002;
    expect_no_pulse(200);
}
END_TEST

START_TEST(a_pulse_that_stops_in_motion_is_given_up)
{
    finger_run(&finger, 10);
    finger.shake_g = 0.3;
    finger_expect_pulse(&finger, 40, 3.5);
    finger.depth = 0;
    finger_run(&finger, 15);
    expect_no_pulse(60);
    finger.shake_g = 0;
    expect_no_pulse(30);
}
END_TEST

START_TEST(guesses_come_from_the_eighth_second)
{
    finger.settings.min_confidence = 0;
    finger.depth = 0;
    finger.shake_g = _i * 0.5;
    finger_run(&finger, 7);
    for (int i = 0; i < 30; i++) {
        finger_run(&finger, 1);
        ck_assert(reading_has_value(&finger.readings.pulse));
        ck_assert_double_lt(finger.readings.pulse.confidence, 0.5);
        ck_assert(!reading_has_value(&finger.readings.spo2));
    }
}
END_TEST

START_TEST(clipped_crests_do_not_stop_it_but_a_pinned_converter_does)
{
    finger.shake_g = 0.4;
    finger.ceiling_counts = 121000;
    finger_run(&finger, 20);
    expect_source(20, SOURCE_OPTICAL_MOTION, 2);
    finger.ceiling_counts = 65535;
    finger_run(&finger, 15);
    expect_no_pulse(40);
}
END_TEST

START_TEST(a_gap_in_either_sensor_is_not_bridged)
{
    finger.shake_g = 0.4;
    finger_run(&finger, 30);
    finger.is_silent = _i == 0;
    finger.motion_hz = _i == 0 ? 100 : 0;
    finger_run(&finger, 1);
    finger.is_silent = false;
    finger.motion_hz = 100;
    finger_run(&finger, 3);
    expect_no_pulse(3);
    finger_run(&finger, 6);
    expect_source(10, SOURCE_OPTICAL_MOTION, 2);
}
END_TEST

START_TEST(tapping_that_no_accelerometer_feels_gives_no_pulse_and_no_spo2)
{
    finger.motion_hz = 0;
    finger.shake_g = 0.4;
    finger_expect_nothing(&finger, 4, REASON_SETTLING);
    finger_run(&finger, 4);
    finger_expect_nothing(&finger, 30, REASON_MOTION);
}
END_TEST

START_TEST(the_comb_stands_on_the_stride_and_has_the_profiles_widths)
{
    struct evidence evidence = {.motion_g = 1, .stride_bpm = 70, .periodicity = 1};
    float score[RATE_BINS] = {0};

    score_comb(&evidence, &finger.settings.motion.profiles[ACTIVITY_RUN], score);
    ck_assert_float_lt(score[70 - SLOWEST_BPM], 0);
    ck_assert_float_gt(score[140 - SLOWEST_BPM], 0);
    ck_assert_float_lt(score[210 - SLOWEST_BPM], 0);
    ck_assert_float_eq(score[105 - SLOWEST_BPM], 0);
    ck_assert_float_eq_tol(score[75 - SLOWEST_BPM] / score[70 - SLOWEST_BPM], expf(-0.5f), 1e-3);
    ck_assert_float_lt(score[145 - SLOWEST_BPM] / score[140 - SLOWEST_BPM], 0.1);
}
END_TEST

SUITE(motion_pulse)
{
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_loop_test(tests, hands_over_and_back_with_no_jump_or_hole, 0, COUNT_OF(wearers));
    tcase_add_loop_test(tests, a_slow_or_uneven_pulse_at_rest_stays_with_the_beats, 0, 2);
    tcase_add_loop_test(tests, shaken_light_with_no_pulse_in_it_gives_none, 0, 6);
    tcase_add_test(tests, a_pulse_that_stops_in_motion_is_given_up);
    tcase_add_loop_test(tests, guesses_come_from_the_eighth_second, 0, 2);
    tcase_add_test(tests, clipped_crests_do_not_stop_it_but_a_pinned_converter_does);
    tcase_add_loop_test(tests, a_gap_in_either_sensor_is_not_bridged, 0, 2);
    tcase_add_test(tests, tapping_that_no_accelerometer_feels_gives_no_pulse_and_no_spo2);
    tcase_add_test(tests, the_comb_stands_on_the_stride_and_has_the_profiles_widths);
}
