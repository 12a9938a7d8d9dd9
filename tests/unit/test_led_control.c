#include "unit/suite.h"

#include <stdio.h>

#include "unit/rig.h"

#define IR_CURRENT_REGISTER 0x0d

static struct rig rig;
static const struct trace *const light = &rig.traces[SENSOR_OPTICAL];

static double ir_ma(void)
{
    return 0.2 * rig_peek(&rig, SENSOR_OPTICAL, IR_CURRENT_REGISTER);
}

static const double brightnesses[] = {0.15, 0.3, 0.45, 1, 1.6, 3, 10, 25};

START_TEST(finds_its_level_in_three_seconds_and_stays)
{
    double brightness = brightnesses[_i];

    rig_init(&rig);
    rig.settings.simulation.scene.brightness = brightness;
    rig.settings.simulation.scene.perfusion_percent = 8;
    rig_start(&rig, "");
    rig_run_until(&rig, 3);
    rig_forget(&rig);
    rig_run_until(&rig, 60);
    ck_assert_uint_eq(light->gain_changes, 0);
    ck_assert_uint_eq(light->clipped, 0);
    ck_assert_double_eq_tol(light->last.value[LIGHT_IR] / brightness, 137000, 14000);
    ck_assert_double_eq_tol(144000 * brightness * ir_ma() / 7, 145000, 85000);
    rig_free(&rig);
}
END_TEST

START_TEST(flags_a_change_of_current_and_leaves_no_spike)
{
    rig_init(&rig);
    rig_start(&rig, "0 brightness 0.3");
    rig_run_until(&rig, 3);
    ck_assert_double_gt(ir_ma(), 20);
    ck_assert_uint_eq(light->gain_changes, 1);
    ck_assert_double_lt(light->largest_jump, 0.04); /* the LED's droop */
    rig_free(&rig);
}
END_TEST

START_TEST(drops_without_a_finger_and_notices_the_next)
{
    char script[64];

    snprintf(script, sizeof script, "0 brightness %g\n5 finger no\n30 finger yes",
             brightnesses[_i]);
    rig_init(&rig);
    rig_start(&rig, script);
    rig_run_until(&rig, 8);
    rig_forget(&rig);
    rig_run_until(&rig, 29.9);
    ck_assert_double_eq_tol(ir_ma(), 1, 0.01);
    ck_assert_uint_eq(light->gain_changes, 0);
    ck_assert_double_lt(light->last.value[LIGHT_IR], 3000);
    rig_run_until(&rig, 32);
    ck_assert_double_eq_tol(144000 * brightnesses[_i] * ir_ma() / 7, 145000, 85000);
    rig_free(&rig);
}
END_TEST

START_TEST(keeps_to_the_highest_current_allowed)
{
    rig_init(&rig);
    rig.settings.sensors[SENSOR_OPTICAL].leds.max_ma = 4.6;
    rig_start(&rig, "0 brightness 0.2");
    rig_run_until(&rig, 5);
    ck_assert_double_eq_tol(ir_ma(), 4.6, 0.01);
    rig_free(&rig);
}
END_TEST

START_TEST(flags_clipped_light)
{
    rig_init(&rig);
    rig_start(&rig, "0 brightness 3");
    rig_run_until(&rig, 0.5);
    ck_assert_uint_gt(light->count, 0);
    ck_assert_uint_eq(light->clipped, light->count);
    rig_free(&rig);
}
END_TEST

SUITE(led_control)
{
    tcase_add_loop_test(tests, finds_its_level_in_three_seconds_and_stays, 0,
                        COUNT_OF(brightnesses));
    tcase_add_test(tests, flags_a_change_of_current_and_leaves_no_spike);
    tcase_add_loop_test(tests, drops_without_a_finger_and_notices_the_next, 0,
                        COUNT_OF(brightnesses));
    tcase_add_test(tests, keeps_to_the_highest_current_allowed);
    tcase_add_test(tests, flags_clipped_light);
}
