#include "unit/suite.h"

#include <math.h>
#include <string.h>

#include "base/macros.h"
#include "motion/gate.h"
#include "unit/torso.h"

static void expect_value(const struct reading *reading, double value, double tolerance)
{
    ck_assert_int_eq(reading->reason, REASON_NONE);
    ck_assert_int_eq(reading->source, SOURCE_CHEST);
    ck_assert(reading->confidence >= 0.5 && reading->confidence <= 1);
    ck_assert_double_eq_tol(reading->value, value, tolerance);
}

static void expect_both(struct torso *torso, int seconds)
{
    while (seconds-- > 0) {
        torso_run(torso, 1);
        expect_value(&torso->readings.pulse, torso->bpm, 0.02 * torso->bpm);
        expect_value(&torso->readings.breathing, torso->breaths_per_min, 0.5);
        ck_assert(torso->readings.shows_life);
    }
}

static void expect_neither(const struct torso *torso, enum reason reason)
{
    ck_assert_int_eq(torso->readings.pulse.reason, reason);
    ck_assert_int_eq(torso->readings.breathing.reason, reason);
}

static const struct {
    double rate_hz, bpm, breaths_per_min, up[AXES], turn_axis[AXES];
} wearers[] = {
    {100, 72, 15, {1, 0, 0}, {0, 1, 0}},   {100, 35, 6, {0, 0, -1}, {0, 1, 0}},
    {100, 48, 10, {0, -1, 0}, {0, 0, 1}},  {50, 95, 22, {0.6, 0, -0.8}, {0, 1, 0}},
    {1000, 60, 12, {-1, 0, 0}, {0, 0, 1}}, {104.3, 130, 32, {0, 1, 0}, {1, 0, 0}},
    {200, 165, 45, {1, 0, 0}, {0, 1, 0}},
};

START_TEST(finds_both_rates_in_any_posture)
{
    struct torso torso = torso_resting();

    torso.rate_hz = wearers[_i].rate_hz;
    torso.bpm = wearers[_i].bpm;
    torso.breaths_per_min = wearers[_i].breaths_per_min;
    memcpy(torso.up, wearers[_i].up, sizeof torso.up);
    memcpy(torso.turn_axis, wearers[_i].turn_axis, sizeof torso.turn_axis);
    torso_run(&torso, 35);
    expect_both(&torso, 15);
    torso_free(&torso);
}
END_TEST

START_TEST(never_halves_or_doubles_the_pulse)
{
    for (int bpm = 32; bpm <= 210; bpm += 7) {
        struct torso torso = torso_resting();

        torso.bpm = bpm;
        while (torso.second < 25) {
            torso_run(&torso, 1);
            if (reading_has_value(&torso.readings.pulse))
                expect_value(&torso.readings.pulse, bpm, 0.05 * bpm);
        }
        torso_free(&torso);
    }
}
END_TEST

START_TEST(follows_a_sudden_change_of_pulse)
{
    struct torso torso = torso_resting();

    torso_run(&torso, 30);
    torso.bpm = _i ? 144 : 36;
    torso_run(&torso, 20);
    expect_both(&torso, 5);
    torso_free(&torso);
}
END_TEST

START_TEST(slow_samples_give_breathing_alone)
{
    struct torso torso = torso_resting();

    torso.rate_hz = 20;
    torso_run(&torso, 35);
    ck_assert_int_eq(torso.readings.pulse.reason, REASON_LOW_RATE);
    expect_value(&torso.readings.breathing, 15, 0.5);
    torso_free(&torso);
}
END_TEST

START_TEST(an_hour_on_a_table_shows_nothing)
{
    struct torso torso = torso_lifeless();
    int with_value = 0, with_life = 0;

    torso_run(&torso, 20);
    ck_assert(torso.readings.shows_life); /* too early to tell */
    torso_run(&torso, 10);
    for (int second = 0; second < 3600; second++) {
        torso_run(&torso, 1);
        with_value += reading_has_value(&torso.readings.pulse) ||
                      reading_has_value(&torso.readings.breathing);
        with_life += torso.readings.shows_life;
    }
    ck_assert_int_le(with_value, 18);
    ck_assert_int_le(with_life, 72);
    torso_free(&torso);
}
END_TEST

START_TEST(a_stuck_sensor_shows_nothing)
{
    struct torso torso = torso_lifeless();

    torso.noise_g = 0;
    torso_run(&torso, 60);
    ck_assert_int_eq(torso.readings.pulse.reason, REASON_NO_PULSE);
    ck_assert_int_eq(torso.readings.breathing.reason, REASON_NO_BREATH);
    ck_assert(!torso.readings.shows_life);
    torso_free(&torso);
}
END_TEST

START_TEST(a_held_breath_gives_no_rate)
{
    struct torso torso = torso_resting();

    torso.has_field = true;
    torso.bpm = _i ? 45 : 72;
    torso_run(&torso, 41);
    expect_both(&torso, 1);
    torso.breaths_per_min = 0;
    torso_run(&torso, 18);
    while (torso.second < 160) {
        torso_run(&torso, 1);
        ck_assert_int_eq(torso.readings.breathing.reason, REASON_NO_BREATH);
        ck_assert(torso.readings.shows_life);
    }
    torso_free(&torso);
}
END_TEST

START_TEST(a_stopped_heart_gives_no_pulse)
{
    struct torso torso = torso_resting();

    torso_run(&torso, 30);
    torso.beat_g = 0;
    torso_run(&torso, 5);
    while (torso.second < 70) {
        torso_run(&torso, 1);
        ck_assert_int_eq(torso.readings.pulse.reason, REASON_NO_PULSE);
    }
    torso_free(&torso);
}
END_TEST

static const double shakes_hz[] = {4.2, 5, 6.3, 9, 12.4, 16.5, 24.7, 33, 49.4};

START_TEST(tremor_and_hum_give_no_pulse)
{
    struct torso torso = torso_lifeless();

    torso.shake_hz = shakes_hz[_i];
    torso.shake_g = 0.03;
    while (torso.second < 60) {
        torso_run(&torso, 1);
        ck_assert(!reading_has_value(&torso.readings.pulse));
    }
    torso_free(&torso);
}
END_TEST

static const struct {
    double steps_per_min, step_g;
} gaits[] = {{60, 0.08}, {80, 0.06}, {110, 0.2}, {170, 0.8}};

START_TEST(steps_void_both_rates_until_they_end)
{
    struct torso torso = torso_resting();

    torso_run(&torso, 35);
    torso.steps_per_min = gaits[_i].steps_per_min;
    torso.step_g = gaits[_i].step_g;
    torso_run(&torso, 20);
    while (torso.second < 80) {
        torso_run(&torso, 1);
        expect_neither(&torso, REASON_MOTION);
    }
    torso.step_g = 0;
    torso_run(&torso, 35);
    expect_both(&torso, 5);
    torso_free(&torso);
}
END_TEST

START_TEST(a_pulse_must_be_found_anew_after_movement)
{
    struct torso torso = torso_resting();

    torso_run(&torso, 30);
    torso.steps_per_min = 110;
    torso.step_g = 0.2;
    torso_run(&torso, 10);
    torso.step_g = 0;
    while (torso.readings.pulse.reason == REASON_MOTION)
        torso_run(&torso, 1);
    ck_assert_int_eq(torso.readings.pulse.reason, REASON_NO_PULSE);
    torso_run(&torso, 6);
    expect_value(&torso.readings.pulse, torso.bpm, 1);
    torso_free(&torso);
}
END_TEST

START_TEST(the_field_shows_a_turn_about_the_vertical)
{
    struct torso torso = torso_resting();

    memcpy(torso.up, torso.turn_axis, sizeof torso.up);
    torso.breath_rad = 0.02;
    torso_run(&torso, 35);
    ck_assert_int_eq(torso.readings.breathing.reason, REASON_NO_BREATH);
    torso.has_field = true;
    torso_run(&torso, 35);
    expect_both(&torso, 10);
    torso_free(&torso);
}
END_TEST

START_TEST(a_gap_starts_afresh)
{
    struct torso torso = torso_resting();

    torso.is_silent = true;
    torso_run(&torso, 3);
    expect_neither(&torso, REASON_NO_SENSOR);
    torso.is_silent = false;
    torso_run(&torso, 35);
    torso.next_flags = SAMPLE_AFTER_GAP;
    torso_run(&torso, 1);
    expect_neither(&torso, REASON_SETTLING);
    torso_run(&torso, 32);
    expect_both(&torso, 1);
    torso.is_silent = true;
    torso_run(&torso, 2);
    expect_neither(&torso, REASON_NO_DATA);
    ck_assert(torso.readings.shows_life);
    torso_free(&torso);
}
END_TEST

START_TEST(recovers_from_impossible_values)
{
    struct torso torso = torso_resting();

    torso_run(&torso, 35);
    torso.up[AXIS_Y] = _i ? 1e30 : NAN;
    torso_run(&torso, 1);
    expect_neither(&torso, REASON_SENSOR_FAULT);
    torso.up[AXIS_Y] = 0;
    torso_run(&torso, 33);
    expect_both(&torso, 5);
    torso_free(&torso);
}
END_TEST

/* A ramp that turns back: only the turn is sharp, and there the activity is all of the signal. */
START_TEST(the_gate_closes_at_a_reversal_alone)
{
    struct gate gate;
    const int turn = 2 * CHEST_GRID_HZ;

    gate_start(&gate, 0.5, (float[AXES]){0});
    for (int cell = 0; cell < 2 * turn; cell++) {
        float ramp_g = (float)(cell < turn ? cell : 2 * turn - cell) / CHEST_GRID_HZ;
        struct gated gated = gate_step(&gate, (float[AXES]){0, ramp_g, 0});

        if (cell < turn || cell > turn + CHEST_GRID_HZ)
            ck_assert(!gated.moving);
        if (cell == turn - 1)
            ck_assert_double_gt(gated.inner_g[AXIS_Y], 0.4);
        if (cell == turn + CHEST_GRID_HZ / 5) {
            ck_assert(gated.moving);
            ck_assert_double_eq_tol(gated.inner_g[AXIS_Y], 0, 1e-4);
        }
    }
}
END_TEST

SUITE(chest)
{
    tcase_add_loop_test(tests, finds_both_rates_in_any_posture, 0, COUNT_OF(wearers));
    tcase_add_test(tests, never_halves_or_doubles_the_pulse);
    tcase_add_loop_test(tests, follows_a_sudden_change_of_pulse, 0, 2);
    tcase_add_test(tests, slow_samples_give_breathing_alone);
    tcase_add_test(tests, an_hour_on_a_table_shows_nothing);
    tcase_add_test(tests, a_stuck_sensor_shows_nothing);
    tcase_add_loop_test(tests, a_held_breath_gives_no_rate, 0, 2);
    tcase_add_test(tests, a_stopped_heart_gives_no_pulse);
    tcase_add_loop_test(tests, tremor_and_hum_give_no_pulse, 0, COUNT_OF(shakes_hz));
    tcase_add_loop_test(tests, steps_void_both_rates_until_they_end, 0, COUNT_OF(gaits));
    tcase_add_test(tests, a_pulse_must_be_found_anew_after_movement);
    tcase_add_test(tests, the_field_shows_a_turn_about_the_vertical);
    tcase_add_test(tests, a_gap_starts_afresh);
    tcase_add_loop_test(tests, recovers_from_impossible_values, 0, 2);
    tcase_add_test(tests, the_gate_closes_at_a_reversal_alone);
}
