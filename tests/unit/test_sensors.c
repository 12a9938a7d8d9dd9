#include "unit/suite.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "bus/i2c.h"
#include "unit/rig.h"

static const enum sensor_id usual[] = {SENSOR_OPTICAL, SENSOR_CHEST, SENSOR_MAGNETOMETER,
                                       SENSOR_THERMOMETER};

static struct rig rig;

static void assert_untroubled(enum sensor_id sensor)
{
    ck_assert_int_eq(rig.health[sensor].condition, CONDITION_OK);
    ck_assert_str_eq(rig.health[sensor].detail, "");
    ck_assert_uint_eq(rig.health[sensor].lost_samples, 0);
    ck_assert_uint_eq(rig.health[sensor].errors, 0);
}

static void assert_vector(enum sensor_id sensor, double x, double y, double z, double tolerance)
{
    const float *value = rig.traces[sensor].last.value;

    ck_assert_double_eq_tol(value[AXIS_X], x, tolerance);
    ck_assert_double_eq_tol(value[AXIS_Y], y, tolerance);
    ck_assert_double_eq_tol(value[AXIS_Z], z, tolerance);
}

START_TEST(gives_each_quantity_in_its_unit_within_a_second)
{
    rig_init(&rig);
    rig_start(&rig, "0 tilt 30\n0 temp 31");
    rig_run_until(&rig, 1);
    for (size_t i = 0; i < COUNT_OF(usual); i++)
        assert_untroubled(usual[i]);
    ck_assert_int_eq(rig.health[SENSOR_WRIST].condition, CONDITION_NOT_FITTED);
    ck_assert_double_eq_tol(rig.traces[SENSOR_OPTICAL].last.value[LIGHT_RED], 121000, 3000);
    ck_assert_double_eq_tol(rig.traces[SENSOR_OPTICAL].last.value[LIGHT_IR], 141000, 3000);
    ck_assert_float_nan(rig.traces[SENSOR_OPTICAL].last.value[LIGHT_GREEN]);
    assert_vector(SENSOR_CHEST, 0.5, 0, -0.866, 0.02);
    assert_vector(SENSOR_MAGNETOMETER, -4.7, 0, 48.1, 1.5);
    ck_assert_double_eq_tol(rig.traces[SENSOR_THERMOMETER].last.value[0], 31, 0.2);
    rig_free(&rig);
}
END_TEST

START_TEST(turns_the_axes_as_the_setting_says)
{
    struct error error;

    rig_init(&rig);
    ck_assert(rig_build(&rig, "0 tilt 30", &error));
    ck_assert(axes_parse("-z +X, y", &rig.settings.sensors[SENSOR_CHEST].axes, &error));
    rig.sensors = sensors_new(rig.settings.sensors, rig.board);
    rig_run_until(&rig, 1);
    assert_vector(SENSOR_CHEST, 0.866, 0.5, 0, 0.02);
    rig_free(&rig);
}
END_TEST

START_TEST(removes_offset_and_gain_in_the_axes_of_the_chip)
{
    struct sensor_settings *second = &rig.settings.sensors[SENSOR_CHEST2];
    struct error error;

    rig_init(&rig);
    second->fitted = true;
    second->errors = (struct axis_errors){{0.1f, -0.2f, 0.25f}, {1.1f, 0.9f, 1}};
    ck_assert(axes_parse("-y z x", &second->axes, &error));
    rig_start(&rig, "0 tilt 30\n0 accelerometer.chest2.offset 0.1 -0.2 0.25\n"
                    "0 accelerometer.chest2.gain 1.1, 0.9, 1\n0 magnetometer.offset 100 0 0");
    rig_run_until(&rig, 1);
    assert_vector(SENSOR_CHEST2, 0.5, 0, -0.866, 0.02);
    assert_vector(SENSOR_MAGNETOMETER, 95.3, 0, 48.1, 1.5);
    rig_free(&rig);
}
END_TEST

static const char *const not_axes[] = {"", "x y", "x y x", "x y z z", "x y w", "--x y z", "x y -"};

START_TEST(refuses_what_names_no_axes)
{
    struct axes axes;
    struct error error;

    ck_assert(!axes_parse(not_axes[_i], &axes, &error));
}
END_TEST

START_TEST(computes_the_pec_of_the_data_sheet)
{
    ck_assert_int_eq(i2c_read_word_pec(0x5a, 0x07, (const uint8_t[]){0xd2, 0x3a}), 0x30);
}
END_TEST

START_TEST(flags_acceleration_beyond_16_g)
{
    rig_init(&rig);
    rig_start(&rig, "0 bounce_hz 10\n0 bounce 14\n3 bounce 18");
    rig_run_until(&rig, 3);
    ck_assert_uint_eq(rig.traces[SENSOR_CHEST].clipped, 0);
    rig_run_until(&rig, 5);
    ck_assert_uint_gt(rig.traces[SENSOR_CHEST].clipped, 0);
    assert_untroubled(SENSOR_CHEST);
    rig_free(&rig);
}
END_TEST

START_TEST(takes_under_a_fifth_of_the_bus)
{
    rig_init(&rig);
    rig_start(&rig, "0 optical_clock_error 1.5\n0 accelerometer_clock_error 4");
    rig_run_until(&rig, 60);
    ck_assert_double_eq_tol(sim_board_bus_time_s(rig.board) / 60, 0.183, 0.01);
    ck_assert_double_eq_tol(rig.health[SENSOR_OPTICAL].rate_hz, 101.5, 0.02);
    ck_assert_double_eq_tol(rig.health[SENSOR_CHEST].rate_hz, 104, 0.02);
    ck_assert_double_eq_tol(rig.health[SENSOR_MAGNETOMETER].rate_hz, 10, 0.01);
    ck_assert_double_eq_tol(rig.health[SENSOR_THERMOMETER].rate_hz, 0.5, 0.01);
    rig_free(&rig);
}
END_TEST

START_TEST(shuts_the_chips_down)
{
    rig_init(&rig);
    rig_start(&rig, "");
    rig_run_until(&rig, 1);
    ck_assert(sim_board_is_sampling(rig.board, usual[_i]));
    sensors_free(rig.sensors);
    ck_assert(!sim_board_is_sampling(rig.board, usual[_i]));
    board_free(rig.board);
}
END_TEST

START_TEST(loses_nothing_to_a_poll_that_is_200_ms_late)
{
    rig_init(&rig);
    rig_start(&rig, "");
    rig_run_until(&rig, 5);
    rig_stall(&rig, 0.2);
    rig_run_until(&rig, 7);
    assert_untroubled(SENSOR_OPTICAL);
    assert_untroubled(SENSOR_CHEST);
    rig_free(&rig);
}
END_TEST

static const double stalls_s[] = {0.245, 0.3, 0.5, 1, 5, 3600};

START_TEST(counts_what_an_overflow_loses_and_marks_one_gap)
{
    rig_init(&rig);
    rig_start(&rig, "");
    rig_run_until(&rig, 20);
    rig_stall(&rig, stalls_s[_i]);
    rig_run_until(&rig, 22 + stalls_s[_i]);
    for (enum sensor_id sensor = SENSOR_OPTICAL; sensor <= SENSOR_CHEST; sensor++) {
        double lost = (stalls_s[_i] + SENSORS_POLL_PERIOD_S) * 100 - 32;

        ck_assert_double_eq_tol((double)rig.health[sensor].lost_samples, lost, 1.6 + lost / 1000);
        ck_assert_uint_eq(rig.traces[sensor].gaps, 1);
        ck_assert_uint_eq(rig.health[sensor].errors, 0);
        ck_assert_double_eq_tol(rig.traces[sensor].last.time_s, timeline_now_s(&rig.timeline),
                                0.02);
    }
    rig_free(&rig);
}
END_TEST

START_TEST(takes_no_samples_from_an_empty_fifo_that_claims_an_overflow)
{
    struct i2c_device device;
    struct error error;

    rig_init(&rig);
    rig_start(&rig, "5 optical.fault frozen");
    rig_run_until(&rig, 5.1);

    uint64_t samples = rig.traces[SENSOR_OPTICAL].count;

    ck_assert(i2c_open(&device, rig.board, "/dev/i2c-1", 0x57, &error));
    ck_assert(i2c_write(&device, 0x05, 1, &error));
    rig_run_until(&rig, 5.2);
    ck_assert_uint_eq(rig.traces[SENSOR_OPTICAL].count, samples);
    rig_free(&rig);
}
END_TEST

static const struct {
    enum sensor_id sensor;
    const char *fault, *words;
} faults[] = {
    {SENSOR_OPTICAL, "unplugged", "max30102 at 0x57 on /dev/i2c-1: no answer"},
    {SENSOR_OPTICAL, "timeout", "timed out"},
    {SENSOR_OPTICAL, "corrupt", "max30102 at 0x57"},
    {SENSOR_OPTICAL, "frozen", "makes no samples"},
    {SENSOR_CHEST, "unplugged", "adxl345 at 0x53 on /dev/i2c-1: no answer"},
    {SENSOR_CHEST, "corrupt", "adxl345 at 0x53"},
    {SENSOR_CHEST, "frozen", "makes no samples"},
    {SENSOR_MAGNETOMETER, "unplugged", "lis3mdl at 0x1c on /dev/i2c-1: no answer"},
    {SENSOR_MAGNETOMETER, "corrupt", "lis3mdl at 0x1c"},
    {SENSOR_MAGNETOMETER, "frozen", "makes no samples"},
    {SENSOR_THERMOMETER, "unplugged", "mlx90614 at 0x5a on /dev/i2c-1: no answer"},
    {SENSOR_THERMOMETER, "corrupt", "checksum (PEC)"},
    {SENSOR_THERMOMETER, "frozen", "reads 0xffff"},
    {SENSOR_OPTICAL, "io_error", "no answer"},
    {SENSOR_CHEST, "pinned_axis", "X axis is stuck at the end of its range"},
    {SENSOR_CHEST, "stuck_axis", "X axis is stuck at one value"},
    {SENSOR_MAGNETOMETER, "pinned_axis", "Take magnets away"},
    {SENSOR_MAGNETOMETER, "stuck_axis", "X axis is stuck at one value"},
    /* These show only when a chip is set up. */
    {SENSOR_OPTICAL, "wrong_id", "reads 0x11, expected 0x15. This is a MAX30100"},
    {SENSOR_CHEST, "wrong_id", "reads 0x00, expected 0xe5. Check"},
    {SENSOR_MAGNETOMETER, "wrong_id", "reads 0x00, expected 0x3d. Check"},
    {SENSOR_OPTICAL, "floating", "reads 0xff, expected 0x15. Check"},
    {SENSOR_CHEST, "floating", "reads 0xff, expected 0xe5. Check"},
    {SENSOR_MAGNETOMETER, "floating", "reads 0xff, expected 0x3d. Check"},
    {SENSOR_CHEST, "kernel_driver", "kernel driver"},
    {SENSOR_CHEST, "no_permission", "group i2c"},
    {SENSOR_CHEST, "no_bus", "dtparam=i2c_arm=on"},
};
#define FAULTS_IN_MID_RUN 18

static void live_through_fault(int index, double from_s)
{
    enum sensor_id sensor = faults[index].sensor;
    char script[128];

    snprintf(script, sizeof script, "%g %s.fault %s\n60 %s.fault none", from_s,
             sensor_names[sensor], faults[index].fault, sensor_names[sensor]);
    rig_init(&rig);
    rig_start(&rig, script);
    rig_run_until(&rig, from_s + 3.7);
    ck_assert_int_eq(rig.health[sensor].condition, CONDITION_FAULT);
    ck_assert_msg(strstr(rig.health[sensor].detail, faults[index].words), "%s",
                  rig.health[sensor].detail);

    uint64_t samples = rig.traces[sensor].count;

    rig_forget(&rig);
    rig_run_until(&rig, 59.9);
    ck_assert_int_eq(rig.health_changes[sensor], 0);
    ck_assert_uint_eq(rig.traces[sensor].count, samples);

    rig_run_until(&rig, 65);
    ck_assert_int_eq(rig.health[sensor].condition, CONDITION_OK);
    ck_assert_str_eq(rig.health[sensor].detail, "");
    ck_assert_uint_eq(rig.traces[sensor].gaps, samples > 0);
    ck_assert_int_eq(rig.health[sensor].lost_samples > 0, samples > 0);
    /* The first time-out makes its bus wait a poll, which a chip without a FIFO cannot hide. */
    if (strcmp(faults[index].fault, "timeout") == 0 && from_s > 0) {
        ck_assert_uint_eq(rig.health[SENSOR_MAGNETOMETER].lost_samples, 2);
        rig.health[SENSOR_MAGNETOMETER].lost_samples = 0;
    }
    for (size_t i = 0; i < COUNT_OF(usual); i++)
        if (usual[i] != sensor)
            assert_untroubled(usual[i]);
    rig_free(&rig);
}

START_TEST(names_a_fault_at_start_steadily_and_recovers)
{
    live_through_fault(_i, 0);
}
END_TEST

START_TEST(names_a_fault_in_mid_run_steadily_and_recovers)
{
    live_through_fault(_i, 10);
}
END_TEST

START_TEST(sets_a_chip_up_again_after_a_brown_out)
{
    enum sensor_id sensor = usual[_i];
    char script[64];

    snprintf(script, sizeof script, "5.05 %s.fault brown_out", sensor_names[sensor]);
    rig_init(&rig);
    rig_start(&rig, script);
    rig_run_until(&rig, 9);
    ck_assert_int_eq(rig.health[sensor].condition, CONDITION_OK);
    ck_assert_uint_eq(rig.traces[sensor].gaps, 1);
    ck_assert_double_eq_tol(rig.traces[sensor].last.time_s, 9, 0.02);
    rig_free(&rig);
}
END_TEST

START_TEST(takes_one_failed_transfer_for_no_fault)
{
    static const char *const scripts[] = {
        "0 optical.fault corrupt\n0.15 optical.fault none",
        "5.05 optical.fault timeout\n5.15 optical.fault none",
    };

    rig_init(&rig);
    rig_start(&rig, scripts[_i]);
    rig_run_until(&rig, 10);
    ck_assert_uint_eq(rig.health[SENSOR_OPTICAL].errors, 1);
    ck_assert_int_eq(rig.health_changes[SENSOR_OPTICAL], 2); /* starting, then ok */
    ck_assert_double_lt(rig.traces[SENSOR_OPTICAL].largest_jump, 0.01);
    rig_free(&rig);
}
END_TEST

static void move_to_second_bus(enum sensor_id sensor)
{
    snprintf(rig.settings.sensors[sensor].bus, SENSOR_BUS_PATH_SIZE, "/dev/i2c-3");
}

START_TEST(a_stuck_bus_costs_the_other_bus_no_sample)
{
    rig_init(&rig);
    rig.settings.sensors[SENSOR_WRIST].fitted = true;
    move_to_second_bus(SENSOR_WRIST);
    rig_start(&rig, "5 optical.fault stuck_bus\n30 optical.fault none");
    rig_run_until(&rig, 9);
    for (size_t i = 0; i < COUNT_OF(usual); i++)
        ck_assert_ptr_nonnull(strstr(rig.health[usual[i]].detail, "timed out"));
    rig_run_until(&rig, 35);
    for (size_t i = 0; i < COUNT_OF(usual); i++)
        ck_assert_int_eq(rig.health[usual[i]].condition, CONDITION_OK);
    assert_untroubled(SENSOR_WRIST);
    rig_free(&rig);
}
END_TEST

/* One read in a hundred is random bytes. Only an accelerometer's can pass, one in 512. */
START_TEST(gives_out_no_light_or_field_from_a_flaky_bus)
{
    rig_init(&rig);
    rig_start(&rig, "0 optical.fault flaky\n0 magnetometer.fault flaky");
    rig_run_until(&rig, 1);
    for (int poll = 11; poll < 3000; poll++) {
        rig_run_until(&rig, poll * SENSORS_POLL_PERIOD_S);
        assert_vector(SENSOR_MAGNETOMETER, 20, 0, 44, 2.5);
        ck_assert_double_eq_tol(rig.traces[SENSOR_OPTICAL].last.value[LIGHT_IR], 142000, 5000);
    }
    ck_assert_uint_gt(rig.health[SENSOR_OPTICAL].errors, 30);
    ck_assert_uint_gt(rig.health[SENSOR_MAGNETOMETER].errors, 30);
    rig_free(&rig);
}
END_TEST

START_TEST(never_shows_a_corrupt_magnetometer_or_a_wild_clock_as_ok)
{
    rig_init(&rig);
    rig_start(&rig, "0 optical_clock_error 40\n5.05 magnetometer.fault corrupt");
    rig_run_until(&rig, 5);

    uint64_t samples = rig.traces[SENSOR_MAGNETOMETER].count;

    rig_forget(&rig);
    rig_run_until(&rig, 30);
    ck_assert_uint_eq(rig.traces[SENSOR_MAGNETOMETER].count, samples);
    ck_assert_int_eq(rig.health_changes[SENSOR_OPTICAL], 0);
    ck_assert_ptr_nonnull(strstr(rig.health[SENSOR_OPTICAL].detail, "do not come at 100"));
    rig_free(&rig);
}
END_TEST

SUITE(sensors)
{
    tcase_add_test(tests, gives_each_quantity_in_its_unit_within_a_second);
    tcase_add_test(tests, turns_the_axes_as_the_setting_says);
    tcase_add_test(tests, removes_offset_and_gain_in_the_axes_of_the_chip);
    tcase_add_loop_test(tests, refuses_what_names_no_axes, 0, COUNT_OF(not_axes));
    tcase_add_test(tests, computes_the_pec_of_the_data_sheet);
    tcase_add_test(tests, flags_acceleration_beyond_16_g);
    tcase_add_test(tests, takes_under_a_fifth_of_the_bus);
    tcase_add_loop_test(tests, shuts_the_chips_down, 0, 3);
    tcase_add_test(tests, loses_nothing_to_a_poll_that_is_200_ms_late);
    tcase_add_loop_test(tests, counts_what_an_overflow_loses_and_marks_one_gap, 0,
                        COUNT_OF(stalls_s));
    tcase_add_test(tests, takes_no_samples_from_an_empty_fifo_that_claims_an_overflow);
    tcase_add_loop_test(tests, names_a_fault_at_start_steadily_and_recovers, 0, COUNT_OF(faults));
    tcase_add_loop_test(tests, names_a_fault_in_mid_run_steadily_and_recovers, 0,
                        FAULTS_IN_MID_RUN);
    tcase_add_loop_test(tests, sets_a_chip_up_again_after_a_brown_out, 0, 3);
    tcase_add_loop_test(tests, takes_one_failed_transfer_for_no_fault, 0, 2);
    tcase_add_test(tests, a_stuck_bus_costs_the_other_bus_no_sample);
    tcase_add_test(tests, gives_out_no_light_or_field_from_a_flaky_bus);
    tcase_add_test(tests, never_shows_a_corrupt_magnetometer_or_a_wild_clock_as_ok);
}
