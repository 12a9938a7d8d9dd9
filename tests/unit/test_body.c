#include "unit/suite.h"

#include <math.h>

#include "config/settings.h"
#include "monitor/choice.h"
#include "monitor/spo2_dips.h"
#include "motion/gravity.h"
#include "sim/wearer.h"

static struct settings settings;
static struct wearer wearer;
static struct scene scene;
static struct monitor *monitor;
static struct vitals vitals;
static double rate_hz;
static int now_s, falls, last_fall_s;
static bool is_sensing;

static void set_up(void)
{
    settings_defaults(&settings);
    scene = settings.simulation.scene;
    wearer_init(&wearer, &scene);
    monitor = monitor_new(&settings.monitor);
    rate_hz = 100;
    is_sensing = true;
}

static void tear_down(void)
{
    monitor_free(monitor);
}

/* Lets the wearer act out the scene as it now is. */
static void live(int seconds)
{
    wearer_change(&wearer, &scene, now_s);
    for (int end_s = now_s + seconds; now_s < end_s;) {
        for (int i = 1; is_sensing && i <= rate_hz; i++) {
            struct sample sample = {.sensor = SENSOR_CHEST, .time_s = now_s + i / rate_hz};

            wearer_feels(&wearer, SENSOR_CHEST, sample.time_s, sample.value);
            monitor_push(monitor, &sample);
        }
        monitor_end_second(monitor, ++now_s, &vitals);
        falls += vitals.fall;
        last_fall_s = vitals.fall ? now_s : last_fall_s;
    }
}

static const double rates_hz[] = {20, 25, 100, 1000};

START_TEST(a_fall_is_raised_once_within_3_s_at_any_rate)
{
    rate_hz = rates_hz[_i];
    live(10);
    scene.fallen = true;
    live(20);
    ck_assert_int_eq(falls, 1);
    /* The impact comes at 10.85 s. */
    ck_assert_int_le(last_fall_s, 13);
    ck_assert(vitals.is_down);
}
END_TEST

START_TEST(a_fall_at_the_very_start_is_found)
{
    live(1);
    scene.fallen = true;
    live(3);
    ck_assert_int_eq(falls, 1);
}
END_TEST

START_TEST(lying_down_turning_stooping_and_jumping_are_no_falls)
{
    static const double moves[][3] = {{0, 0, 0},   {90, 0, 0}, {90, 90, 0}, {90, -90, 0},
                                      {-80, 0, 0}, {0, 0, 0},  {0, 0, 2.5}, {30, 0, 0}};

    for (size_t i = 0; i < COUNT_OF(moves); i++) {
        scene.tilt_degrees = moves[i][0];
        scene.roll_degrees = moves[i][1];
        scene.bounce_g = moves[i][2];
        live(6);
    }
    ck_assert_int_eq(falls, 0);
}
END_TEST

START_TEST(silence_does_not_end_a_fall_but_rising_does)
{
    live(5);
    scene.fallen = true;
    live(5);
    is_sensing = false;
    live(60);
    ck_assert(vitals.is_down);
    ck_assert_int_eq(vitals.posture.reason, REASON_NO_DATA);
    is_sensing = true;
    scene.fallen = false;
    live(10);
    ck_assert(!vitals.is_down);
}
END_TEST

static const struct {
    double roll_deg;
    enum side side;
} sides[] = {{0, SIDE_BACK}, {90, SIDE_RIGHT}, {-90, SIDE_LEFT}, {170, SIDE_FRONT}};

START_TEST(lying_has_a_side)
{
    live(3);
    ck_assert_double_eq(vitals.posture.value, POSTURE_UPRIGHT);
    ck_assert_int_eq(vitals.side.reason, REASON_NOT_LYING);
    scene.tilt_degrees = 85;
    scene.roll_degrees = sides[_i].roll_deg;
    live(6);
    ck_assert_double_eq(vitals.posture.value, POSTURE_LYING);
    ck_assert_double_eq(vitals.side.value, sides[_i].side);
}
END_TEST

START_TEST(only_a_position_that_is_kept_is_a_turn)
{
    live(50);
    scene.tilt_degrees = 90;
    live(100);
    ck_assert_double_eq_tol(vitals.since_turn.value, 100, 4);
    scene.roll_degrees = 60;
    live(5);
    scene.roll_degrees = 0;
    live(45);
    ck_assert_double_eq_tol(vitals.since_turn.value, 150, 4);
    scene.roll_degrees = 30;
    live(40);
    ck_assert_double_eq_tol(vitals.since_turn.value, 40, 4);
}
END_TEST

START_TEST(the_heading_does_not_depend_on_the_lean)
{
    for (int heading_deg = 5; heading_deg < 360; heading_deg += 25) {
        float up[AXES], field[AXES];

        scene.heading_degrees = heading_deg;
        scene.tilt_degrees = heading_deg % 100 - 50;
        wearer_init(&wearer, &scene);
        wearer_feels(&wearer, SENSOR_WRIST, 0, up);
        wearer_field(&wearer, 0, field);
        ck_assert_double_eq_tol(gravity_heading_deg((double[]){up[0], up[1], up[2]},
                                                    (double[]){field[0], field[1], field[2]}),
                                heading_deg, 0.1);
    }
    /* Facing east, north is to the left. */
    ck_assert_double_eq_tol(gravity_heading_deg((double[]){0, 0, -1}, (double[]){0, -20, 44}), 90,
                            1e-9);
}
END_TEST

static double worn_after(struct wear *wear, struct wear_signs signs, int seconds)
{
    struct reading worn = {0};

    signs.has_samples = true;
    while (seconds--)
        worn = wear_update(wear, &settings.monitor.wear, &signs);
    return reading_value_or_nan(&worn);
}

START_TEST(not_worn_takes_cold_stillness_and_no_life_together)
{
    struct wear wear = {0};

    ck_assert_double_nan(worn_after(&wear, (struct wear_signs){.temp_c = NAN}, 200));
    ck_assert_double_eq(worn_after(&wear, (struct wear_signs){.temp_c = 34}, 200), 1);
    ck_assert_double_nan(
        worn_after(&wear, (struct wear_signs){.temp_c = 25, .shows_life = true}, 200));
    ck_assert_double_nan(worn_after(&wear, (struct wear_signs){.temp_c = 25}, 59));
    ck_assert(!wear_was_off_before_fall(&wear));
    ck_assert_double_eq(worn_after(&wear, (struct wear_signs){.temp_c = 25}, 10), 0);
    /* Knocked off the table, and then carried about. */
    worn_after(&wear, (struct wear_signs){.temp_c = 25, .moves = true}, 4);
    ck_assert(wear_was_off_before_fall(&wear));
    worn_after(&wear, (struct wear_signs){.temp_c = 25, .moves = true}, 4);
    ck_assert(!wear_was_off_before_fall(&wear));
}
END_TEST

START_TEST(the_second_trunk_sensor_speaks_when_the_first_is_lain_on)
{
    struct accelerometer_second first = {.silence = REASON_NONE, .has_been_steady = true};
    struct accelerometer_second second = {.silence = REASON_NONE, .has_fall = true};

    first.chest.pulse = reading_of(60, SOURCE_CHEST, 1);
    second.chest.pulse = reading_of(61, SOURCE_CHEST2, 1);
    first.gravity_g[AXIS_X] = 1;
    ck_assert_int_eq(choose_trunk(&first, &second).chest.pulse.source, SOURCE_CHEST);
    ck_assert(!choose_trunk(&first, &second).has_fall);
    first.gravity_g[AXIS_X] = -1;
    ck_assert_int_eq(choose_trunk(&first, &second).chest.pulse.source, SOURCE_CHEST2);
    first.has_been_steady = false;
    ck_assert(choose_trunk(&first, &second).has_fall);
}
END_TEST

static int count_dips(double depth, int length_s)
{
    struct spo2_dips dips = {0};
    int count = 0;

    for (int second = 0; second < 600; second++) {
        bool is_low = second % 60 >= 60 - length_s;
        struct reading spo2 = reading_of(96.3 - (is_low ? depth : 0), SOURCE_OPTICAL, 1);

        count += spo2_dips_update(&dips, &spo2);
    }
    return count;
}

START_TEST(each_dip_of_3_points_counts_once)
{
    ck_assert_int_eq(count_dips(3.2, 25), 10);
    ck_assert_int_eq(count_dips(2.5, 25), 0);
    ck_assert_int_eq(count_dips(8, 2), 0);
}
END_TEST

SUITE(body)
{
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_loop_test(tests, a_fall_is_raised_once_within_3_s_at_any_rate, 0, COUNT_OF(rates_hz));
    tcase_add_test(tests, a_fall_at_the_very_start_is_found);
    tcase_add_test(tests, lying_down_turning_stooping_and_jumping_are_no_falls);
    tcase_add_test(tests, silence_does_not_end_a_fall_but_rising_does);
    tcase_add_loop_test(tests, lying_has_a_side, 0, COUNT_OF(sides));
    tcase_add_test(tests, only_a_position_that_is_kept_is_a_turn);
    tcase_add_test(tests, the_heading_does_not_depend_on_the_lean);
    tcase_add_test(tests, not_worn_takes_cold_stillness_and_no_life_together);
    tcase_add_test(tests, the_second_trunk_sensor_speaks_when_the_first_is_lain_on);
    tcase_add_test(tests, each_dip_of_3_points_counts_once);
}
