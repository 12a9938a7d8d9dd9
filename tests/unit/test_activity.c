#include "unit/suite.h"

#include <math.h>

#include "base/macros.h"
#include "config/settings.h"
#include "motion/activity.h"

struct gait {
    enum sensor_id sensor;
    double rate_hz;
    double cadence, bounce_g, swing_g; /* up and down with each step; to and fro with a stride */
    enum activity activity;
};

static struct activity_meter *meter;
static struct activity_readings readings;
static int second;

static void start(enum sensor_id sensor)
{
    struct settings settings;

    settings_defaults(&settings);
    meter = activity_meter_new(&settings.monitor.activity, sensor);
    second = 0;
}

static void tear_down(void)
{
    activity_meter_free(meter);
}

static void move(struct gait gait, int seconds)
{
    for (; seconds > 0; seconds--) {
        for (int i = 0; i < (int)gait.rate_hz; i++) {
            double time_s = second + i / gait.rate_hz, step = 2 * M_PI * gait.cadence / 60 * time_s;
            struct sample sample = {
                .sensor = gait.sensor,
                .time_s = time_s,
                .value = {(float)(gait.swing_g * sin(step / 2)), 0,
                          (float)(gait.bounce_g * (sin(step) + 0.3 * sin(2 * step)) - 1)}};

            activity_meter_push(meter, &sample);
        }
        readings = activity_meter_update(meter, ++second);
    }
}

static const struct gait gaits[] = {
    {SENSOR_CHEST, 100, 60, 0.002, 0.002, ACTIVITY_REST},
    {SENSOR_CHEST, 20, 110, 0.2, 0.1, ACTIVITY_WALK},
    {SENSOR_CHEST, 1000, 58, 0.16, 0.05, ACTIVITY_WALK},
    {SENSOR_CHEST, 50, 140, 0.45, 0.2, ACTIVITY_WALK},
    {SENSOR_WRIST, 50, 140, 0.45, 0.2, ACTIVITY_RUN},
    {SENSOR_CHEST, 25, 172, 0.95, 0.5, ACTIVITY_RUN},
    {SENSOR_WRIST, 400, 96, 0.15, 0.2, ACTIVITY_WALK},
    {SENSOR_WRIST, 100, 160, 0.02, 0.08, ACTIVITY_CYCLE},
};

START_TEST(tells_the_gait_and_counts_its_steps)
{
    struct gait gait = gaits[_i];
    bool steps = gait.activity == ACTIVITY_WALK || gait.activity == ACTIVITY_RUN;

    start(gait.sensor);
    move(gait, 7);
    ck_assert_int_eq(readings.activity.reason, REASON_SETTLING);
    for (int i = 0; i < 10; i++) {
        move(gait, 1);
        ck_assert_double_eq(readings.activity.value, gait.activity);
        ck_assert_double_eq_tol(readings.cadence.value, steps ? gait.cadence : 0, 1.5);
    }
    ck_assert_int_eq(readings.activity.source,
                     gait.sensor == SENSOR_WRIST ? SOURCE_WRIST : SOURCE_CHEST);
}
END_TEST

START_TEST(a_brief_move_is_rest)
{
    start(SENSOR_CHEST);
    move(gaits[0], 10);
    move(gaits[3], 2);
    for (int i = 0; i < 10; i++) {
        move(gaits[0], 1);
        ck_assert_double_eq(readings.activity.value, ACTIVITY_REST);
    }
}
END_TEST

START_TEST(silence_is_not_rest_and_a_gap_starts_again)
{
    start(SENSOR_CHEST);
    ck_assert_int_eq(activity_meter_update(meter, 0).activity.reason, REASON_NO_SENSOR);
    move(gaits[1], 10);
    move((struct gait){.rate_hz = 0}, 2);
    ck_assert_int_eq(readings.activity.reason, REASON_NO_DATA);
    move((struct gait){.rate_hz = 50, .bounce_g = NAN}, 2);
    ck_assert_int_eq(readings.cadence.reason, REASON_NO_DATA);
    move(gaits[1], 7);
    ck_assert_int_eq(readings.activity.reason, REASON_SETTLING);
    move(gaits[1], 1);
    ck_assert_double_eq(readings.activity.value, ACTIVITY_WALK);
}
END_TEST

SUITE(activity)
{
    tcase_add_checked_fixture(tests, NULL, tear_down);
    tcase_add_loop_test(tests, tells_the_gait_and_counts_its_steps, 0, COUNT_OF(gaits));
    tcase_add_test(tests, a_brief_move_is_rest);
    tcase_add_test(tests, silence_is_not_rest_and_a_gap_starts_again);
}
