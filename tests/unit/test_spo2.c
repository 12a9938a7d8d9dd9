#include "unit/suite.h"

#include <math.h>
#include <string.h>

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

static void expect_reason(int seconds, enum reason reason)
{
    while (seconds-- > 0) {
        finger_run(&finger, 1);
        ck_assert_int_eq(finger.readings.spo2.reason, reason);
    }
}

static const struct {
    double ratio, bpm, spo2;
} curve[] = {{0.3, 72, 100}, {0.5, 30, 95.76}, {0.5, 220, 95.76}, {1, 72, 79.63}, {1.4, 72, 67.29}};

START_TEST(follows_the_default_curve)
{
    finger.ratio = curve[_i].ratio;
    finger.bpm = curve[_i].bpm;
    finger_run(&finger, 9);
    expect_reason(10, REASON_NONE);
    ck_assert_double_eq_tol(finger.readings.spo2.value, curve[_i].spo2, 0.3);
    ck_assert(!finger.readings.spo2_calibrated);
}
END_TEST

START_TEST(perfusion_is_the_depth_of_the_infrared_pulse)
{
    finger.depth = _i ? 0.002 : 0.05;
    finger_run(&finger, 10);
    ck_assert_double_eq_tol(finger.readings.perfusion.value / (100 * finger.depth), 1, 0.1);
}
END_TEST

START_TEST(a_table_replaces_the_curve)
{
    struct calibration *table = &finger.settings.calibration;
    struct error error;

    ck_assert(calibration_parse(" 0.4:98, 0.6:90\t1:80 ", table, &error));
    finger_run(&finger, 15);
    ck_assert_double_eq_tol(finger.readings.spo2.value, 94, 0.2);
    ck_assert(finger.readings.spo2_calibrated);
    ck_assert_double_eq_tol(calibration_spo2(table, 0.8), 85, 1e-9);
    ck_assert_double_eq_tol(calibration_spo2(table, 1.2), 75, 1e-9);
    ck_assert_double_eq(calibration_spo2(table, 0.2), 100);
}
END_TEST

static const struct {
    const char *text, *cause;
} bad_tables[] = {
    {"0.5:95", "at least two"},
    {"0.5 95", "\"0.5\" is not a pair"},
    {"0.5: 95 1:80", "\"0.5:\" is not a pair"},
    {"0.5:95% 1:80", "is not a pair"},
    {"1:80 0.5:95", "R does not rise"},
    {"0.5:80 1:95", "SpO2 does not fall"},
    {"95:0.5 80:1", "R must be"},
    {"nan:95 1:80", "R must be"},
    {"0.5:101 1:80", "SpO2 must be"},
    {".1:99 .2:98 .3:97 .4:96 .5:95 .6:94 .7:93 .8:92 .9:91 1:90 1.1:89 1.2:88 1.3:87 1.4:86 "
     "1.5:85 1.6:84 1.7:83 1.8:82 1.9:81 2:80 2.1:79",
     "more than 20"},
};

START_TEST(a_bad_table_is_refused_with_its_cause)
{
    struct error error;

    ck_assert(!calibration_parse(bad_tables[_i].text, &finger.settings.calibration, &error));
    ck_assert_msg(strstr(error.text, bad_tables[_i].cause), "%s", error.text);
    ck_assert_uint_eq(finger.settings.calibration.count, 0);
}
END_TEST

START_TEST(swapped_leds_are_named_and_one_setting_cures_them)
{
    finger.settings.swap_leds = _i;
    finger.ratio = 1 / 0.5;
    finger_run(&finger, 8);
    expect_reason(20, _i ? REASON_NONE : REASON_SWAPPED_LEDS);
    finger_expect_pulse(&finger, 1, 0.5);
    if (_i)
        ck_assert_double_eq_tol(finger.readings.spo2.value, 95.76, 0.3);
}
END_TEST

START_TEST(a_swapped_ratio_that_wavers_gives_no_number)
{
    finger.ratio = 1.6;
    finger_run(&finger, 15);
    finger.ratio = 1.4;
    for (int i = 0; i < 20; i++) {
        finger_run(&finger, 1);
        ck_assert(!reading_has_value(&finger.readings.spo2));
    }
    finger.ratio = 0.6;
    finger_run(&finger, 12);
    expect_reason(1, REASON_NONE);
}
END_TEST

START_TEST(a_deep_desaturation_is_not_taken_for_swapped_leds)
{
    finger.ratio = _i ? 0.5 : 1.2;
    finger_run(&finger, 15);
    finger.ratio = 1.8;
    finger_run(&finger, 12);
    expect_reason(10, REASON_BELOW_RANGE);
    finger.next_flags = SAMPLE_AFTER_GAP;
    /* Once a healthy R has proved the wiring, even a new contact does not put it in doubt. */
    if (_i) {
        finger.counts[LIGHT_IR] = 500;
        expect_reason(2, REASON_NO_FINGER);
        finger.counts[LIGHT_IR] = 120000;
    }
    finger_run(&finger, 9);
    expect_reason(5, REASON_BELOW_RANGE);
}
END_TEST

START_TEST(red_lost_in_noise_gives_a_pulse_but_no_spo2)
{
    finger.ratio = 0;
    finger_run(&finger, 8);
    expect_reason(20, REASON_NOISY);
    finger_expect_pulse(&finger, 1, 0.5);
}
END_TEST

START_TEST(green_never_stands_in_for_infrared)
{
    finger.counts[LIGHT_GREEN] = finger.counts[LIGHT_IR];
    finger.counts[LIGHT_IR] = NAN;
    expect_reason(20, REASON_NEEDS_RED_AND_IR);
    finger_expect_pulse(&finger, 1, 0.5);
}
END_TEST

SUITE(spo2)
{
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_loop_test(tests, follows_the_default_curve, 0, COUNT_OF(curve));
    tcase_add_loop_test(tests, perfusion_is_the_depth_of_the_infrared_pulse, 0, 2);
    tcase_add_test(tests, a_table_replaces_the_curve);
    tcase_add_loop_test(tests, a_bad_table_is_refused_with_its_cause, 0, COUNT_OF(bad_tables));
    tcase_add_loop_test(tests, swapped_leds_are_named_and_one_setting_cures_them, 0, 2);
    tcase_add_test(tests, a_swapped_ratio_that_wavers_gives_no_number);
    tcase_add_loop_test(tests, a_deep_desaturation_is_not_taken_for_swapped_leds, 0, 2);
    tcase_add_test(tests, red_lost_in_noise_gives_a_pulse_but_no_spo2);
    tcase_add_test(tests, green_never_stands_in_for_infrared);
}
