/* The chips and wirings beyond the usual four on I2C. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "unit/rig.h"
#include "unit/suite.h"

#define SPI_CHEST "accelerometer.chest.bus=/dev/spidev0.0"
#define INTERRUPTS "optical.interrupt_line=4 accelerometer.chest.interrupt_line=5"

static struct rig rig;

static void set_up(void)
{
    rig_init(&rig);
}

static void tear_down(void)
{
    rig_free(&rig);
}

static void start(const char *overrides, const char *script)
{
    struct error error = {""};

    ck_assert_msg(rig_set(&rig, overrides, &error), "%s", error.text);
    rig_start(&rig, script);
}

static void assert_says(enum sensor_id sensor, const char *words)
{
    ck_assert_msg(strstr(rig.health[sensor].detail, words), "'%s'", rig.health[sensor].detail);
}

/* Upright and facing east, so that no two axes of the field read the same. */
static const struct {
    const char *overrides;
    enum sensor_id sensor;
    float values[AXES], tolerance;
} chips[] = {
    {SPI_CHEST, SENSOR_CHEST, {0, 0, -1}, 0.05f},
    {"magnetometer.chip=qmc5883l simulation.heading=90", SENSOR_MAGNETOMETER, {0, -20, 44}, 1.5f},
    {"magnetometer.chip=hmc5883l simulation.heading=90", SENSOR_MAGNETOMETER, {0, -20, 44}, 1.5f},
    {"thermometer.chip=tmp117", SENSOR_THERMOMETER, {34.5f, NAN, NAN}, 0.05f},
    {"thermometer.chip=tmp117 thermometer.address=0x4b simulation.temp=-5",
     SENSOR_THERMOMETER,
     {-5, NAN, NAN},
     0.05f},
    {"optical.chip=max30105", SENSOR_OPTICAL, {121000, 142000, NAN}, 4000},
    {"optical.chip=max30101 optical.leds=all", SENSOR_OPTICAL, {121000, 142000, 52000}, 4000},
    {"optical.chip=max30101 optical.site=wrist", SENSOR_OPTICAL, {NAN, NAN, 52000}, 4000},
    {"optical.chip=discrete", SENSOR_OPTICAL, {105000, 122500, NAN}, 2000},
};

static void assert_values(int row)
{
    const float *found = rig.traces[chips[row].sensor].last.value;

    for (int i = 0; i < AXES; i++) {
        if (isnan(chips[row].values[i]))
            ck_assert_float_nan(found[i]);
        else
            ck_assert_float_eq_tol(found[i], chips[row].values[i], chips[row].tolerance);
    }
}

START_TEST(each_chip_gives_the_wearers_values_and_is_shut_down)
{
    enum sensor_id sensor = chips[_i].sensor;

    start(chips[_i].overrides, "");
    rig_run_until(&rig, 30);
    assert_values(_i);
    ck_assert_int_eq(rig.health[sensor].condition, CONDITION_OK);
    ck_assert_uint_eq(rig.health[sensor].errors + rig.health[sensor].lost_samples, 0);
    ck_assert_uint_eq(rig.traces[sensor].gaps + rig.traces[sensor].clipped, 0);
    sensors_free(rig.sensors);
    rig.sensors = NULL;
    ck_assert(!sim_board_is_sampling(rig.board, sensor));
}
END_TEST

static const char *const faults[] = {"unplugged", "io_error", "corrupt", "floating", "frozen"};

START_TEST(each_fault_of_each_chip_is_raised_and_ends)
{
    int row = _i / (int)COUNT_OF(faults);
    enum sensor_id sensor = chips[row].sensor;
    char script[128];

    snprintf(script, sizeof script, "5.05 %s.fault %s\n15 %s.fault none\n", sensor_names[sensor],
             faults[_i % COUNT_OF(faults)], sensor_names[sensor]);
    start(chips[row].overrides, script);
    rig_run_until(&rig, 10);
    ck_assert_int_eq(rig.health[sensor].condition, CONDITION_FAULT);
    rig_run_until(&rig, 14.9);
    ck_assert_int_eq(rig.health[sensor].condition, CONDITION_FAULT);
    assert_values(row); /* the last sample given out was a true one */
    rig_run_until(&rig, 22);
    ck_assert_int_eq(rig.health[sensor].condition, CONDITION_OK);
    assert_values(row);
}
END_TEST

START_TEST(each_chip_is_set_up_anew_after_a_brown_out)
{
    enum sensor_id sensor = chips[_i].sensor;
    char script[64];

    snprintf(script, sizeof script, "5.05 %s.fault brown_out\n", sensor_names[sensor]);
    start(chips[_i].overrides, script);
    rig_run_until(&rig, 12);
    ck_assert_int_eq(rig.health[sensor].condition, CONDITION_OK);
    ck_assert_double_gt(rig.traces[sensor].last.time_s, 9.5);
    assert_values(_i);
}
END_TEST

START_TEST(a_missing_chip_on_spi_is_told_by_its_identity)
{
    start(SPI_CHEST, "0 accelerometer.chest.fault unplugged\n");
    rig_run_until(&rig, 2);
    assert_says(SENSOR_CHEST, "adxl345 on /dev/spidev0.0: identity register 0x00 reads 0x00");
    assert_says(SENSOR_CHEST, "MISO");
}
END_TEST

static const char *const magnetometers[][2] = {
    {"lis3mdl", "Set `chip = lis3mdl` and `address = 0x1c`"},
    {"qmc5883l", "Set `chip = qmc5883l` and `address = 0x0d`"},
    {"hmc5883l", "Set `chip = hmc5883l` and `address = 0x1e`"},
    {"qmc5883p", "a qmc5883p answers at 0x2c. That chip has other registers"},
};

START_TEST(each_magnetometer_is_driven_or_named)
{
    size_t expected = _i / COUNT_OF(magnetometers), found = _i % COUNT_OF(magnetometers);
    char overrides[96];

    snprintf(overrides, sizeof overrides, "magnetometer.chip=%s simulation.magnetometer=%s",
             magnetometers[expected][0], magnetometers[found][0]);
    start(overrides, "");
    rig_run_until(&rig, 3);
    ck_assert_int_eq(rig.traces[SENSOR_MAGNETOMETER].count > 0, expected == found);
    if (expected != found)
        assert_says(SENSOR_MAGNETOMETER, magnetometers[found][1]);
    ck_assert_int_eq(rig.health[SENSOR_CHEST].condition, CONDITION_OK);
}
END_TEST

START_TEST(a_magnet_saturates_each_magnetometer)
{
    start(chips[_i].overrides, "3 magnetometer.offset 0 -900 0\n");
    rig_run_until(&rig, 8);
    assert_says(SENSOR_MAGNETOMETER, "magnets");
}
END_TEST

static double bus_share_until(double time_s)
{
    double from_s = board_now_s(rig.board), busy_s = sim_board_bus_time_s(rig.board);

    rig_run_until(&rig, time_s);
    return (sim_board_bus_time_s(rig.board) - busy_s) / (time_s - from_s);
}

static void assert_nothing_lost(const char *words)
{
    for (enum sensor_id id = SENSOR_OPTICAL; id <= SENSOR_CHEST; id++) {
        ck_assert_int_eq(rig.health[id].condition, CONDITION_OK);
        ck_assert_uint_eq(rig.health[id].lost_samples + rig.health[id].errors, 0);
        ck_assert_double_eq_tol(rig.health[id].rate_hz, 100, 0.2);
        if (words)
            assert_says(id, words);
        else
            ck_assert_str_eq(rig.health[id].detail, "");
    }
}

START_TEST(a_line_that_never_fires_is_named_and_costs_no_sample)
{
    start(INTERRUPTS, "30 interrupt_wires no\n40 interrupt_wires yes\n");
    ck_assert_double_lt(bus_share_until(30), 0.175);
    assert_nothing_lost(NULL);
    rig_run_until(&rig, 33);
    assert_nothing_lost("never fires");
    rig_run_until(&rig, 41);
    assert_nothing_lost(NULL);
}
END_TEST

START_TEST(a_line_that_cannot_be_had_is_named_and_costs_no_sample)
{
    start(INTERRUPTS, "0 gpio_fault busy\n30 gpio_fault none\n");
    rig_run_until(&rig, 29);
    assert_nothing_lost("read by the timer, without its interrupt: GPIO");
    rig_run_until(&rig, 35);
    assert_nothing_lost(NULL);
}
END_TEST

static int endless_edges(struct board *board, int handle, struct gpio_edge *edges, size_t capacity)
{
    (void)handle;
    (void)capacity;
    edges[0] = (struct gpio_edge){board_now_s(board), false};
    return 1;
}

static int own_number(struct board *board, int handle)
{
    (void)board;
    return handle;
}

START_TEST(a_line_that_never_rests_does_not_spin_the_loop)
{
    static struct board_operations noisy;
    int waits_with_line = 0;

    start(INTERRUPTS, "");
    noisy = *rig.board->operations;
    noisy.gpio_descriptor = own_number;
    rig.board->operations = &noisy;
    rig_run_until(&rig, 0.3); /* running, and no edge yet */
    ck_assert_int_ge(sensors_interrupt_fd(rig.sensors), 0);
    noisy.gpio_edges = endless_edges;
    for (int poll = 4; poll < 300; poll++) {
        rig_run_until(&rig, poll * SENSORS_POLL_PERIOD_S);
        waits_with_line += sensors_interrupt_fd(rig.sensors) >= 0;
    }
    ck_assert_int_eq(waits_with_line, 0);
    assert_nothing_lost(NULL);
}
END_TEST

START_TEST(an_interrupts_turn_may_stand_for_the_next_poll)
{
    struct error error;

    ck_assert(rig_set(&rig, INTERRUPTS, &error) && rig_build(&rig, "", &error));
    rig.settings.sensors[SENSOR_CHEST].interrupt_line = 6; /* where no wire is */
    rig.sensors = sensors_new(rig.settings.sensors, rig.board);
    rig_run_until(&rig, 1);
    for (int turn = 0; turn < 300; turn++) {
        uint64_t before = rig.traces[SENSOR_OPTICAL].count;

        rig_run_until(&rig, board_now_s(rig.board) + SENSORS_POLL_PERIOD_S);
        if (rig.traces[SENSOR_OPTICAL].count > before)
            rig_stall(&rig, turn % 3 ? 0.075 : 0.095);
    }
    ck_assert_uint_eq(rig.health[SENSOR_CHEST].lost_samples, 0);
    assert_says(SENSOR_CHEST, "GPIO 6 never fires");
}
END_TEST

START_TEST(any_four_chips_take_at_most_a_fifth_of_the_bus)
{
    start(chips[_i].overrides, "");
    ck_assert_double_lt(bus_share_until(60), 0.2);
}
END_TEST

static const char *const refusals[][2] = {
    {"optical.leds=green", "a max30102 has no green"},
    {"magnetometer.bus=/dev/spidev0.0", "read only over I2C"},
    {"optical.chip=discrete optical.bus=/dev/i2c-3", "needs an SPI bus"},
    {"optical.chip=discrete optical.ir_line=none", "needs both"},
    {"optical.chip=discrete " SPI_CHEST, "both on /dev/spidev0.0"},
    {"optical.chip=discrete bedside.alarm_line=23", "red_line and bedside.alarm_line are both"},
    {"bedside.help_line=4 " INTERRUPTS, "both GPIO 4"},
    {"bedside.help_line=1.5", "a GPIO number"},
};

START_TEST(wiring_that_cannot_work_is_refused)
{
    struct error error;

    ck_assert(!rig_set(&rig, refusals[_i][0], &error));
    ck_assert_msg(strstr(error.text, refusals[_i][1]), "%s", error.text);
}
END_TEST

SUITE(chips)
{
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_loop_test(tests, each_chip_gives_the_wearers_values_and_is_shut_down, 0,
                        COUNT_OF(chips));
    tcase_add_loop_test(tests, each_fault_of_each_chip_is_raised_and_ends, 0,
                        COUNT_OF(chips) * COUNT_OF(faults));
    tcase_add_loop_test(tests, each_chip_is_set_up_anew_after_a_brown_out, 0, COUNT_OF(chips));
    tcase_add_test(tests, a_missing_chip_on_spi_is_told_by_its_identity);
    tcase_add_loop_test(tests, each_magnetometer_is_driven_or_named, 0,
                        3 * COUNT_OF(magnetometers));
    tcase_add_loop_test(tests, a_magnet_saturates_each_magnetometer, 1, 3);
    tcase_add_test(tests, a_line_that_never_fires_is_named_and_costs_no_sample);
    tcase_add_test(tests, a_line_that_never_rests_does_not_spin_the_loop);
    tcase_add_test(tests, an_interrupts_turn_may_stand_for_the_next_poll);
    tcase_add_test(tests, a_line_that_cannot_be_had_is_named_and_costs_no_sample);
    tcase_add_loop_test(tests, any_four_chips_take_at_most_a_fifth_of_the_bus, 0, 6);
    tcase_add_loop_test(tests, wiring_that_cannot_work_is_refused, 0, COUNT_OF(refusals));
}
