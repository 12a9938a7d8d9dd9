#include "unit/suite.h"

#include <string.h>

#include "bus/i2c.h"
#include "unit/rig.h"

static struct rig rig;
static struct i2c_device device;
static struct error error;

static void set_up_by_hand(enum sensor_id sensor, const struct register_value *setup, size_t count)
{
    const struct sensor_settings *place = &rig.settings.sensors[sensor];

    rig_init(&rig);
    ck_assert(rig_build(&rig, "", &error));
    ck_assert(i2c_open(&device, rig.board, place->bus, place->address, &error));
    ck_assert(i2c_write_all(&device, setup, count, &error));
    rig_stall(&rig, 1);
}

START_TEST(max30102_has_its_traps)
{
    static const struct register_value setup[] = {{0x0a, 0x3f}, {0x08, 0x40}, {0x09, 0x03}};
    uint8_t bytes[8];

    set_up_by_hand(SENSOR_OPTICAL, setup, COUNT_OF(setup));
    ck_assert_int_eq(rig_peek(&rig, SENSOR_OPTICAL, 0x0a), 0x2f); /* the rate was lowered */
    ck_assert(i2c_read(&device, 0x04, bytes, 3, &error));
    ck_assert_mem_eq(bytes, "\0\37\0", 3); /* full looks empty, and the counter has stopped */
    ck_assert(i2c_read(&device, 0x07, bytes, 7, &error));
    ck_assert(i2c_read(&device, 0x04, bytes, 3, &error));
    ck_assert_mem_eq(bytes, "\0\0\2", 3); /* one byte popped the second sample */
    rig_free(&rig);
}
END_TEST

START_TEST(adxl345_pops_one_sample_a_burst)
{
    static const struct register_value setup[] = {{0x38, 0x80}, {0x2d, 0x08}};
    uint8_t bytes[12];

    set_up_by_hand(SENSOR_CHEST, setup, COUNT_OF(setup));
    ck_assert_int_eq(rig_peek(&rig, SENSOR_CHEST, 0x30) & 1, 1);
    ck_assert(i2c_read(&device, 0x32, bytes, sizeof bytes, &error));
    ck_assert_mem_eq(bytes + 6, "\x80\37", 2);
    ck_assert_int_eq(rig_peek(&rig, SENSOR_CHEST, 0x30) & 1, 0);
    rig_free(&rig);
}
END_TEST

START_TEST(lis3mdl_steps_on_only_when_asked)
{
    uint8_t bytes[2];

    set_up_by_hand(SENSOR_MAGNETOMETER, NULL, 0);
    ck_assert(i2c_read(&device, 0x20, bytes, 2, &error));
    ck_assert_mem_eq(bytes, "\x10\x10", 2);
    ck_assert(i2c_read(&device, 0xa0, bytes, 2, &error));
    ck_assert_mem_eq(bytes, "\x10\0", 2);
    rig_free(&rig);
}
END_TEST

static double fingerprint(int seed)
{
    double sum = 0;

    rig_init(&rig);
    rig.settings.simulation.seed = seed;
    rig_start(&rig, "");
    rig_run_until(&rig, 2);
    for (int id = 0; id < SENSOR_COUNT; id++)
        sum += rig.traces[id].last.value[0];
    rig_free(&rig);
    return sum;
}

START_TEST(a_seed_repeats_its_run)
{
    ck_assert_double_eq(fingerprint(7), fingerprint(7));
    ck_assert_double_ne(fingerprint(7), fingerprint(8));
}
END_TEST

START_TEST(a_script_takes_effect_at_its_times)
{
    rig_init(&rig);
    rig_start(
        &rig,
        "\xef\xbb\xbf# to bed\r\n\r\n  2.005\ttilt 90 # on the back\r\n3 heartbeat 0\n3 pulse 150");
    rig_run_until(&rig, 2);
    ck_assert_double_eq_tol(rig.traces[SENSOR_CHEST].last.value[AXIS_X], 0, 0.02);
    rig_run_until(&rig, 4.2);
    ck_assert_double_eq_tol(rig.traces[SENSOR_CHEST].last.value[AXIS_X], 1, 0.02);
    rig_run_until(&rig, 5);
    ck_assert_double_lt(rig.traces[SENSOR_OPTICAL].largest_jump, 0.005); /* the phase goes on */
    rig_free(&rig);
}
END_TEST

static const struct {
    const char *script, *words;
} bad_scripts[] = {
    {"1 pulse", ":1: expected SECONDS KEY VALUE"},
    {"1 pulse 60 70", ":1: pulse takes a number from 0 to 300, not '60 70'"},
    {"1 optical.offset 1 2 3", ":1: [optical] has no axes"},
    {"1 magnetometer.offset 1 2", ":1: '1 2' is not three numbers"},
    {"1 magnetometer.gain 1 2 3 4", ":1: '1 2 3 4' goes on after the third"},
    {"\nsoon pulse 60", ":2: 'soon' is not a time"},
    {"nan pulse 60", ":1: 'nan' is not a time"},
    {"5 pulse 60\n4 pulse 70", ":2: the time goes back from 5 to 4"},
    {"1 puls 60", ":1: unknown key 'puls'; the keys are pulse, spo2"},
    {"1 spo2 101", ":1: spo2 takes a number from 50 to 100, not '101'"},
    {"1 activity fly", ":1: activity is not 'fly' but one of "},
    {"1 optical.fault stuck_axis", ":1: [optical] has no axes"},
    {"1 finger maybe", ":1: finger takes yes or no"},
    {"1 optical.fault fire", ":1: unknown fault 'fire'; the faults are none, unplugged"},
    {"1 accelerometer.wrist.fault frozen", ":1: no [accelerometer.wrist] is fitted"},
};

START_TEST(a_bad_script_is_refused_with_its_line_and_cause)
{
    rig_init(&rig);
    ck_assert(!rig_build(&rig, bad_scripts[_i].script, &error));
    ck_assert_msg(strstr(error.text, bad_scripts[_i].words), "%s", error.text);
}
END_TEST

SUITE(simulator)
{
    tcase_add_test(tests, max30102_has_its_traps);
    tcase_add_test(tests, adxl345_pops_one_sample_a_burst);
    tcase_add_test(tests, lis3mdl_steps_on_only_when_asked);
    tcase_add_test(tests, a_seed_repeats_its_run);
    tcase_add_test(tests, a_script_takes_effect_at_its_times);
    tcase_add_loop_test(tests, a_bad_script_is_refused_with_its_line_and_cause, 0,
                        COUNT_OF(bad_scripts));
}
