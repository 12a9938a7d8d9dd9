#include <math.h>
#include <string.h>

#include "chips/frames.h"
#include "chips/lights_out.h"
#include "unit/rig.h"
#include "unit/suite.h"

static struct rig rig;

static void start(const char *script)
{
    struct error error;

    rig_init(&rig);
    ck_assert(rig_set(&rig, "optical.chip=discrete", &error));
    rig_start(&rig, script);
}

static bool is_lit(void)
{
    const struct discrete_settings *lines = &rig.settings.sensors[SENSOR_OPTICAL].discrete;

    return sim_board_line_is_high(rig.board, lines->red_line) ||
           sim_board_line_is_high(rig.board, lines->ir_line);
}

/* A lamp that flickers and grows steadily brighter, at the end of a frame's slot. */
static float room_counts(int frame, int slot, double flicker_hz)
{
    double time_s = (frame + (slot - SLOT_DARK) / (double)SLOTS) / FRAME_RATE_HZ;

    return (float)(500 + 1000 * time_s + 300 * sin(2 * M_PI * flicker_hz * time_s + 1));
}

START_TEST(ramps_and_flicker_of_the_rooms_light_cancel_even_with_frames_missing)
{
    double flicker_hz = _i % 2 ? 100 : 120;
    struct frames frames = {0};
    struct sample sample;
    int samples = 0;

    for (int n = 1; n <= FRAME_RATE_HZ; n++) {
        struct frame frame = {n,
                              room_counts(n - 1, SLOT_DARK, flicker_hz),
                              {1000 + room_counts(n, SLOT_RED, flicker_hz),
                               1500 + room_counts(n, SLOT_IR, flicker_hz),
                               room_counts(n, SLOT_DARK, flicker_hz)}};

        if ((_i >= 2 && n % 13 == 0) || !frames_add(&frames, &frame, &sample))
            continue;
        ck_assert_float_eq_tol(sample.value[LIGHT_RED], 64 * 1000, 1);
        ck_assert_float_eq_tol(sample.value[LIGHT_IR], 64 * 1500, 1);
        samples++;
    }
    ck_assert_int_eq(samples, 48);
}
END_TEST

START_TEST(late_frames_are_counted_and_a_few_make_no_gap)
{
    start("0 late_frames 3\n");
    rig_run_until(&rig, 60);
    /* A late dark slot spoils the frame after it too. */
    ck_assert_double_eq_tol((double)rig.health[SENSOR_OPTICAL].lost_samples, 60 * 200 * 0.045, 120);
    ck_assert_uint_eq(rig.traces[SENSOR_OPTICAL].gaps, 0);
    ck_assert_int_eq(rig.health[SENSOR_OPTICAL].condition, CONDITION_OK);
    rig_free(&rig);
}
END_TEST

START_TEST(mostly_late_frames_are_a_fault)
{
    start("5 late_frames 90\n15 late_frames 0\n");
    rig_run_until(&rig, 10);
    for (int tenth = 101; tenth < 150; tenth++) {
        rig_run_until(&rig, tenth / 10.0);
        ck_assert_ptr_nonnull(strstr(rig.health[SENSOR_OPTICAL].detail, "frames are late"));
    }
    rig_run_until(&rig, 21);
    ck_assert_int_eq(rig.health[SENSOR_OPTICAL].condition, CONDITION_OK);
    rig_free(&rig);
}
END_TEST

START_TEST(sunlight_is_flagged_as_clipping)
{
    start("2 ambient 200\n");
    rig_run_until(&rig, 3);
    ck_assert(rig.traces[SENSOR_OPTICAL].last.flags & SAMPLE_CLIPPED);
    rig_free(&rig);
}
END_TEST

START_TEST(the_leds_are_off_after_a_stop_in_any_slot)
{
    start("");
    rig_run_until(&rig, 1);
    rig_stall(&rig, (_i + 0.5) / (FRAME_RATE_HZ * SLOTS));
    rig_run_until(&rig, 1.1);
    ck_assert_int_eq(is_lit(), _i > 0);
    sensors_free(rig.sensors);
    ck_assert(!is_lit());
    board_free(rig.board);
}
END_TEST

START_TEST(a_line_that_is_busy_is_a_fault_and_is_tried_again)
{
    start("0 gpio_fault busy\n5 gpio_fault none\n");
    rig_run_until(&rig, 4);
    ck_assert_ptr_nonnull(strstr(rig.health[SENSOR_OPTICAL].detail, "GPIO 23: another program"));
    rig_run_until(&rig, 10);
    ck_assert_int_eq(rig.health[SENSOR_OPTICAL].condition, CONDITION_OK);
    rig_free(&rig);
}
END_TEST

START_TEST(what_a_killed_program_left_on_is_put_out)
{
    static const int outputs[] = {22, 23, 24};
    struct error error;

    start("");
    rig.settings.bedside.fitted = true;
    for (size_t i = 0; i < COUNT_OF(outputs); i++) {
        struct gpio_line line;

        ck_assert(gpio_open(&line, rig.board, "", outputs[i], GPIO_OUTPUT, &error));
        ck_assert(gpio_set(&line, true, &error));
        rig.board->operations->gpio_close(rig.board, line.handle); /* as the kernel does */
        ck_assert(sim_board_line_is_high(rig.board, outputs[i]));
    }
    ck_assert(lights_out(&rig.settings.sensors[SENSOR_OPTICAL], &rig.settings.bedside, rig.board,
                         &error));
    for (size_t i = 0; i < COUNT_OF(outputs); i++)
        ck_assert(!sim_board_line_is_high(rig.board, outputs[i]));
    rig_free(&rig);
}
END_TEST

SUITE(discrete)
{
    tcase_add_test(tests, what_a_killed_program_left_on_is_put_out);
    tcase_add_loop_test(tests, ramps_and_flicker_of_the_rooms_light_cancel_even_with_frames_missing,
                        0, 4);
    tcase_add_test(tests, late_frames_are_counted_and_a_few_make_no_gap);
    tcase_add_test(tests, mostly_late_frames_are_a_fault);
    tcase_add_test(tests, sunlight_is_flagged_as_clipping);
    tcase_add_loop_test(tests, the_leds_are_off_after_a_stop_in_any_slot, 0, SLOTS);
    tcase_add_test(tests, a_line_that_is_busy_is_a_fault_and_is_tried_again);
}
