#include "unit/suite.h"

#include <math.h>
#include <string.h>

#include "config/settings.h"
#include "monitor/alarms.h"
#include "motion/posture.h"

static struct settings settings;
static struct alarms alarms;
static struct alarm_list list;
static struct vitals vitals;
static struct sensor_health health[SENSOR_COUNT];
static struct alarm_inputs inputs;
static struct events events;

static struct reading value(double number)
{
    return reading_of(number, SOURCE_OPTICAL, 1);
}

static void be_well(void)
{
    vitals = (struct vitals){.pulse = value(72),
                             .spo2 = value(97),
                             .breathing = value(15),
                             .temp = value(34),
                             .tilt = value(90),
                             .since_turn = value(100),
                             .has_turned = true,
                             .worn = value(1),
                             .measured_activity = value(ACTIVITY_REST),
                             .chosen_activity = ACTIVITY_AUTO};
    for (int sensor = 0; sensor < SENSOR_COUNT; sensor++)
        health[sensor].condition = CONDITION_OK;
}

static void set_up(void)
{
    settings_defaults(&settings);
    inputs = (struct alarm_inputs){.vitals = &vitals, .health = health};
    be_well();
}

/* Returns how many alarms are raised afterwards. The events are those of the last change. */
static size_t pass(int seconds)
{
    for (; seconds > 0; seconds--, inputs.unix_s++) {
        struct events fresh = {0};
        bool changed = alarms_update(&alarms, &settings.alarms, &inputs, &fresh);

        ck_assert(changed == (fresh.count > 0));
        if (changed)
            events = fresh;
        vitals.fall = inputs.help_is_called = false;
    }
    alarms_list(&alarms, &list);
    return list.count;
}

static bool acknowledge(const char *id)
{
    events.count = 0;
    return alarms_acknowledge(&alarms, id, "a test", &events);
}

static const struct {
    enum alarm_kind kind;
    struct reading *reading;
    double bad, borderline;
} limits[] = {
    {ALARM_SPO2_LOW, &vitals.spo2, 89, 91},
    {ALARM_PULSE_LOW, &vitals.pulse, 39, 43},
    {ALARM_PULSE_HIGH, &vitals.pulse, 131, 125},
    {ALARM_BREATHING_LOW, &vitals.breathing, 7, 9},
    {ALARM_BREATHING_HIGH, &vitals.breathing, 26, 24},
    {ALARM_TEMP_LOW, &vitals.temp, 29, 30.5},
    {ALARM_TEMP_HIGH, &vitals.temp, 38.2, 37.8},
    {ALARM_NO_TURN, &vitals.since_turn, 7300, NAN},
    {ALARM_NOT_WORN, &vitals.worn, 0, NAN},
};

START_TEST(a_limit_has_its_delay_and_hysteresis_and_outlasts_silence)
{
    const struct alarm_rule *rule = &settings.alarms.rules[limits[_i].kind];

    settings.alarms.rules[ALARM_NO_READING].enabled = false;
    *limits[_i].reading = value(limits[_i].bad);
    ck_assert_uint_eq(pass((int)rule->delay_s - 1), 0);
    ck_assert_uint_eq(pass(1), 1);
    ck_assert_int_eq(list.at[0].kind, limits[_i].kind);
    ck_assert_str_eq(events.at[0].alarm_id, list.at[0].id);
    *limits[_i].reading = value(limits[_i].borderline);
    ck_assert_uint_eq(pass(600), 1);
    *limits[_i].reading = reading_absent(REASON_NO_DATA);
    ck_assert_uint_eq(pass(600), 1);
    be_well();
    ck_assert_uint_eq(pass((int)rule->clear_delay_s - 1), 1);
    ck_assert_uint_eq(pass(1), 0);
    ck_assert_int_eq(events.at[0].kind, EVENT_ALARM_CLEARED);
}
END_TEST

START_TEST(lone_bad_seconds_never_add_up_but_mostly_bad_ones_do)
{
    for (int i = 0; i < 500; i++) {
        vitals.spo2 = value(i % 5 ? 97 : 60);
        ck_assert_uint_eq(pass(1), 0);
    }
    for (int i = 0; i < 100; i++) {
        vitals.spo2 = i % 10 == 0 ? value(93) : i % 3 ? value(85) : reading_absent(REASON_NOISY);
        pass(1);
    }
    ck_assert_uint_eq(list.count, 1);
}
END_TEST

START_TEST(an_spo2_too_low_to_measure_is_low)
{
    vitals.spo2 = reading_absent(REASON_BELOW_RANGE);
    ck_assert_uint_eq(pass(600), 1);
    ck_assert_int_eq(list.at[0].kind, ALARM_SPO2_LOW);
}
END_TEST

START_TEST(only_measured_motion_excuses_a_high_pulse)
{
    vitals.pulse = value(150);
    vitals.measured_activity = value(ACTIVITY_RUN);
    ck_assert_uint_eq(pass(600), 0);
    vitals.measured_activity = value(ACTIVITY_REST);
    vitals.chosen_activity = ACTIVITY_RUN;
    ck_assert_uint_eq(pass(120), 0);
    ck_assert_uint_eq(pass(30), 1);
}
END_TEST

START_TEST(exercise_delays_the_alarm_for_a_missing_pulse_and_excuses_no_slow_one)
{
    vitals.measured_activity = value(ACTIVITY_CYCLE);
    vitals.pulse = reading_absent(REASON_MOTION);
    ck_assert_uint_eq(pass(8 * 180 - 1), 0);
    ck_assert_uint_eq(pass(1), 1);
    vitals.pulse = value(32);
    ck_assert_uint_eq(pass(20), 1);
    ck_assert_int_eq(list.at[0].kind, ALARM_PULSE_LOW);
}
END_TEST

START_TEST(a_fall_stays_until_it_is_acknowledged_by_its_id)
{
    vitals.fall = true;
    ck_assert_uint_eq(pass(1), 1);
    struct alarm fall = list.at[0];

    vitals.tilt = value(0);
    ck_assert_uint_eq(pass(SECONDS_PER_HOUR), 1);
    ck_assert(!acknowledge("fall"));
    ck_assert(acknowledge(fall.id));
    ck_assert_int_eq(events.at[0].kind, EVENT_ALARM_ACKNOWLEDGED);
    ck_assert_str_eq(events.at[1].alarm_id, fall.id);
    ck_assert_uint_eq(pass(1), 0);
    /* A late repeat of that command must not clear the next fall, even on a clock set back. */
    inputs.unix_s = 0;
    vitals.fall = true;
    pass(1);
    ck_assert(!acknowledge(fall.id));
}
END_TEST

START_TEST(a_second_fall_reminds_of_the_first)
{
    for (int fall = 0; fall < 2; fall++) {
        vitals.fall = true;
        ck_assert_uint_eq(pass(60), 1);
    }
    ck_assert_int_eq(events.at[0].kind, EVENT_ALARM_REMINDER);
}
END_TEST

START_TEST(having_no_sensor_at_all_is_an_alarm)
{
    vitals = (struct vitals){0};
    memset(health, 0, sizeof health);
    ck_assert_uint_eq(pass(180), 1);
    health[SENSOR_THERMOMETER].condition = CONDITION_OK;
    ck_assert_uint_eq(pass(10), 0);
}
END_TEST

START_TEST(still_down_comes_once_for_each_fall)
{
    for (int fall = 0; fall < 2; fall++) {
        vitals.fall = vitals.is_down = true;
        ck_assert_uint_eq(pass(29), 1);
        ck_assert_uint_eq(pass(1), 2);
        ck_assert(acknowledge(ACKNOWLEDGE_ALL));
        ck_assert_uint_eq(pass(600), 0);
    }
}
END_TEST

START_TEST(restored_alarms_are_not_cleared_by_a_fresh_start)
{
    vitals.fall = vitals.is_down = true;
    vitals.since_turn = value(8000);
    ck_assert_uint_eq(pass(60), 3);
    alarms = (struct alarms){0};
    for (size_t i = 0; i < list.count; i++)
        ck_assert(alarms_restore(&alarms, &list.at[i]));
    be_well();
    vitals.has_turned = false;
    ck_assert_uint_eq(pass(600), 3);
    vitals.tilt = value(5);
    vitals.since_turn = reading_absent(REASON_NOT_LYING);
    ck_assert_uint_eq(pass(10), 1);
}
END_TEST

START_TEST(an_acknowledged_condition_stays_listed_and_reminds)
{
    vitals.spo2 = value(80);
    pass(30);
    ck_assert(acknowledge(ACKNOWLEDGE_ALL));
    ck_assert_uint_eq(pass(1799), 1);
    ck_assert(list.at[0].is_acknowledged);
    pass(1);
    ck_assert(!list.at[0].is_acknowledged);
    ck_assert_int_eq(events.at[0].kind, EVENT_ALARM_REMINDER);
}
END_TEST

START_TEST(silence_from_every_sensor_raises_alarms)
{
    vitals = (struct vitals){0};
    for (int sensor = 0; sensor < SENSOR_COUNT; sensor++)
        health[sensor].condition = CONDITION_FAULT;
    ck_assert_uint_eq(pass(30), SENSOR_COUNT);
    for (int sensor = 0; sensor < SENSOR_COUNT; sensor++)
        ck_assert_str_eq(list.at[sensor].subject, sensor_names[sensor]);
    pass(150);
    ck_assert_str_eq(list.at[0].text, "No pulse can be measured");
}
END_TEST

START_TEST(a_slipped_finger_is_told_though_the_chest_gives_a_pulse)
{
    vitals.pulse.source = SOURCE_CHEST;
    vitals.spo2 = reading_absent(REASON_NO_FINGER);
    ck_assert_uint_eq(pass(600), 1);
    ck_assert_str_eq(list.at[0].text, "Pulse sensor is not worn");
}
END_TEST

START_TEST(a_low_rhythm_takes_successive_days)
{
    double daily_io[ALARM_RHYTHM_DAYS] = {90, 91, NAN, 90};

    inputs.daily_io = daily_io;
    ck_assert_uint_eq(pass(5), 0);
    daily_io[2] = 96.9;
    ck_assert_uint_eq(pass(1), 1);
    daily_io[0] = NAN;
    ck_assert_uint_eq(pass(5), 1);
    daily_io[0] = 98;
    ck_assert_uint_eq(pass(1), 0);
}
END_TEST

SUITE(alarms)
{
    tcase_add_checked_fixture(tests, set_up, NULL);
    tcase_add_loop_test(tests, a_limit_has_its_delay_and_hysteresis_and_outlasts_silence, 0,
                        COUNT_OF(limits));
    tcase_add_test(tests, lone_bad_seconds_never_add_up_but_mostly_bad_ones_do);
    tcase_add_test(tests, an_spo2_too_low_to_measure_is_low);
    tcase_add_test(tests, only_measured_motion_excuses_a_high_pulse);
    tcase_add_test(tests, exercise_delays_the_alarm_for_a_missing_pulse_and_excuses_no_slow_one);
    tcase_add_test(tests, a_fall_stays_until_it_is_acknowledged_by_its_id);
    tcase_add_test(tests, a_second_fall_reminds_of_the_first);
    tcase_add_test(tests, having_no_sensor_at_all_is_an_alarm);
    tcase_add_test(tests, still_down_comes_once_for_each_fall);
    tcase_add_test(tests, restored_alarms_are_not_cleared_by_a_fresh_start);
    tcase_add_test(tests, an_acknowledged_condition_stays_listed_and_reminds);
    tcase_add_test(tests, silence_from_every_sensor_raises_alarms);
    tcase_add_test(tests, a_slipped_finger_is_told_though_the_chest_gives_a_pulse);
    tcase_add_test(tests, a_low_rhythm_takes_successive_days);
}
