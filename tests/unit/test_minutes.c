#include "unit/suite.h"

#include <math.h>

#include "config/settings.h"
#include "monitor/monitor.h"

struct shaking {
    enum sensor_id sensor;
    double rate_hz, tilt_deg, amplitude_g, frequency_hz;
};

static struct monitor *monitor;
static struct vitals vitals;
static int seconds_run;

static void set_up(void)
{
    static struct settings settings;

    settings_defaults(&settings);
    monitor = monitor_new(&settings.monitor);
}

static void tear_down(void)
{
    monitor_free(monitor);
}

static void stay_silent(int seconds)
{
    while (seconds--)
        monitor_end_second(monitor, ++seconds_run, &vitals);
}

static void shake(struct shaking shaking, int seconds)
{
    double tilt = shaking.tilt_deg * M_PI / 180;

    while (seconds--) {
        for (int i = 1; i <= shaking.rate_hz; i++) {
            double time_s = seconds_run + i / shaking.rate_hz;
            double length = 1 + shaking.amplitude_g * sin(2 * M_PI * shaking.frequency_hz * time_s);

            monitor_push(monitor,
                         &(struct sample){.sensor = shaking.sensor,
                                          .time_s = time_s,
                                          .value = {length * sin(tilt), 0, -length * cos(tilt)}});
        }
        stay_silent(1);
    }
}

static struct minute end_minute(void)
{
    struct minute minute;

    ck_assert(monitor_end_minute(monitor, &minute));
    return minute;
}

static void measure_temperature(float celsius)
{
    monitor_push(monitor, &(struct sample){.sensor = SENSOR_THERMOMETER,
                                           .time_s = seconds_run + 0.5,
                                           .value = {celsius}});
}

static const struct {
    struct shaking shaking;
    double zcm;
} known[] = {
    {{SENSOR_CHEST, 100, 60, 0.2, 1}, 120}, {{SENSOR_CHEST, 20, 60, 0.2, 1}, 120},
    {{SENSOR_CHEST, 1000, 0, 0.2, 2}, 240}, {{SENSOR_CHEST, 64, 170, 0.2, 2}, 240},
    {{SENSOR_CHEST, 100, 90, 0, 1}, 0},     {{SENSOR_CHEST, 100, 90, 0.02, 0.25}, 0},
    {{SENSOR_CHEST, 100, 90, 0.02, 20}, 0},
};

START_TEST(a_sine_gives_its_crossings_and_tilt_at_any_rate)
{
    shake(known[_i].shaking, 60);
    end_minute();
    shake(known[_i].shaking, 60);
    struct minute minute = end_minute();

    ck_assert_int_eq(minute.seconds, 60);
    ck_assert_double_eq(minute.zcm, known[_i].zcm);
    ck_assert_double_eq_tol(minute.position_x_deg, known[_i].shaking.tilt_deg, 0.01);
    ck_assert_double_nan(minute.pulse_bpm);
}
END_TEST

START_TEST(a_part_minute_does_not_pass_for_a_quiet_one)
{
    shake(known[0].shaking, 40);
    stay_silent(20);
    struct minute minute = end_minute();

    ck_assert_int_eq(minute.seconds, 40);
    ck_assert_double_eq_tol(minute.zcm, 120, 4);
    shake(known[0].shaking, 5);
    minute = end_minute();
    ck_assert_int_eq(minute.seconds, 5);
    ck_assert_double_nan(minute.zcm);
}
END_TEST

START_TEST(a_turn_during_a_gap_makes_no_crossings)
{
    shake((struct shaking){SENSOR_CHEST, 100, 0, 0, 1}, 30);
    stay_silent(1);
    shake((struct shaking){SENSOR_CHEST, 100, 90, 0, 1}, 29);
    ck_assert_double_eq(end_minute().zcm, 0);
}
END_TEST

START_TEST(a_wrist_gives_zcm_but_no_position)
{
    shake((struct shaking){SENSOR_WRIST, 50, 60, 0.2, 1}, 60);
    struct minute minute = end_minute();

    ck_assert_double_eq_tol(minute.zcm, 120, 2.5);
    ck_assert_double_nan(minute.position_x_deg);
}
END_TEST

START_TEST(a_minute_without_samples_has_no_row)
{
    struct minute minute;

    stay_silent(59);
    measure_temperature(33);
    stay_silent(1);
    ck_assert_double_eq(end_minute().temp_c, 33);
    stay_silent(60);
    ck_assert(!monitor_end_minute(monitor, &minute));
    ck_assert_int_eq(vitals.temp.reason, REASON_NO_DATA);
}
END_TEST

START_TEST(a_faulty_or_absurd_thermometer_gives_a_reason)
{
    measure_temperature(1037.55f);
    stay_silent(1);
    ck_assert_int_eq(vitals.temp.reason, REASON_OUT_OF_RANGE);
    measure_temperature(33);
    monitor_set_fault(monitor, SENSOR_THERMOMETER, true);
    stay_silent(1);
    ck_assert_int_eq(vitals.temp.reason, REASON_SENSOR_FAULT);
}
END_TEST

SUITE(minutes)
{
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_loop_test(tests, a_sine_gives_its_crossings_and_tilt_at_any_rate, 0, COUNT_OF(known));
    tcase_add_test(tests, a_part_minute_does_not_pass_for_a_quiet_one);
    tcase_add_test(tests, a_turn_during_a_gap_makes_no_crossings);
    tcase_add_test(tests, a_wrist_gives_zcm_but_no_position);
    tcase_add_test(tests, a_minute_without_samples_has_no_row);
    tcase_add_test(tests, a_faulty_or_absurd_thermometer_gives_a_reason);
}
