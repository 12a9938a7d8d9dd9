#include <stdio.h>
#include <string.h>

#include "unit/rig.h"
#include "unit/suite.h"

static struct rig rig;
static struct bedside *bedside;
static struct sensor_health health;
static int helps, acknowledgements, activity_steps;
/* The output at each poll of the last run. */
static char shown[512];

static void set_up(void)
{
    rig_init(&rig);
    rig.settings.bedside.fitted = true;
    helps = acknowledgements = activity_steps = 0;
}

static void tear_down(void)
{
    bedside_free(bedside);
    rig_free(&rig);
}

static void start(const char *script)
{
    rig_start(&rig, script);
    bedside = bedside_new(&rig.settings.bedside, rig.board);
}

static bool is_lit(void)
{
    return sim_board_line_is_high(rig.board, rig.settings.bedside.alarm_line);
}

static void run_until(double time_s, enum bedside_signal signal)
{
    memset(shown, 0, sizeof shown);
    for (size_t poll = 0; board_now_s(rig.board) + SENSORS_POLL_PERIOD_S / 2 < time_s; poll++) {
        rig_stall(&rig, SENSORS_POLL_PERIOD_S);

        struct bedside_requests requests = bedside_poll(bedside, signal);

        helps += requests.help;
        acknowledgements += requests.acknowledge;
        activity_steps += requests.activity_steps;
        shown[poll] = is_lit() ? '#' : '.';
    }
    bedside_health(bedside, &health);
}

static const struct {
    double down_s;
    enum bedside_signal signal;
    int helps, acknowledgements;
} presses[] = {
    {0.005, SIGNAL_NONE, 0, 0}, /* interference */
    {0.04, SIGNAL_NONE, 1, 0},  /* wholly between two polls */
    {0.04, SIGNAL_HIGH, 1, 0},  {2.9, SIGNAL_HIGH, 1, 0}, {3.1, SIGNAL_HIGH, 0, 1},
    {14, SIGNAL_LOW, 0, 1},     {16, SIGNAL_HIGH, 0, 0}, /* stuck, and then freed */
    {5, SIGNAL_NONE, 1, 0},                              /* someone who does not let go */
};

START_TEST(a_press_calls_and_a_hold_acknowledges)
{
    char script[80];

    snprintf(script, sizeof script, "1.02 help_button yes\n%f help_button no\n",
             1.02 + presses[_i].down_s);
    start(script);
    run_until(20, presses[_i].signal);
    ck_assert_int_eq(helps, presses[_i].helps);
    ck_assert_int_eq(acknowledgements, presses[_i].acknowledgements);
    ck_assert_int_eq(activity_steps, 0);
    ck_assert_int_eq(health.condition, CONDITION_OK);
}
END_TEST

START_TEST(a_hold_shows_when_it_is_long_enough)
{
    start("1 help_button yes\n");
    run_until(4.1, SIGNAL_HIGH);
    run_until(6.1, SIGNAL_HIGH);
    ck_assert_str_eq(shown, "####################");
}
END_TEST

START_TEST(a_stuck_button_is_reported_and_silences_nothing)
{
    start(_i ? "0 help_button yes\n30 help_button no\n" : "1 help_button yes\n30 help_button no\n");
    run_until(20, SIGNAL_HIGH);
    run_until(22, SIGNAL_HIGH);
    ck_assert_str_eq(shown, "##..##..##..........");
    ck_assert_int_eq(health.condition, CONDITION_FAULT);
    ck_assert_ptr_nonnull(strstr(health.detail, "the help button: GPIO 17: it is stuck down"));
    run_until(31, SIGNAL_HIGH);
    ck_assert_int_eq(health.condition, CONDITION_OK);
    ck_assert_int_eq(helps + acknowledgements, 0);
}
END_TEST

START_TEST(presses_during_a_stall_are_kept)
{
    start("1 activity_button yes\n1.1 activity_button no\n1.5 activity_button yes\n"
          "1.6 activity_button no\n3 activity_button yes\n");
    run_until(0.5, SIGNAL_NONE);
    rig_stall(&rig, 2); /* twenty edges, of which the queue holds sixteen */
    run_until(4, SIGNAL_NONE);
    ck_assert_int_eq(activity_steps, 3);
    ck_assert_int_eq(helps, 0);
}
END_TEST

START_TEST(each_priority_has_its_pattern)
{
    start("");
    run_until(1, SIGNAL_NONE);
    ck_assert_str_eq(shown, "..........");
    run_until(3, SIGNAL_LOW);
    ck_assert_str_eq(shown, "##..................");
    run_until(5, SIGNAL_MEDIUM);
    ck_assert_str_eq(shown, "####..####..........");
    run_until(7.5, SIGNAL_HIGH);
    ck_assert_str_eq(shown, "##..##..##..........##..#");
    bedside_free(bedside);
    bedside = NULL;
    ck_assert(!is_lit());
}
END_TEST

START_TEST(low_priorities_can_be_left_out)
{
    rig.settings.bedside.lowest_priority = 1;
    start("1 help_button yes\n5 help_button no");
    run_until(6, SIGNAL_LOW);
    ck_assert_ptr_null(strchr(shown, '#'));
    /* The wearer cannot know of that alarm, so a long press is still a call. */
    ck_assert_int_eq(helps, 1);
    ck_assert_int_eq(acknowledgements, 0);
    run_until(7, SIGNAL_MEDIUM);
    ck_assert_ptr_nonnull(strchr(shown, '#'));
}
END_TEST

static const char *const faults[][2] = {
    {"0 gpio_fault no_chip", "no Raspberry Pi header"},
    {"2 gpio_fault no_chip", "no Raspberry Pi header"},
    {"0 gpio_fault no_permission", "group gpio"},
    {"0 gpio_fault busy", "gpioinfo"},
};

START_TEST(a_line_that_cannot_be_had_is_a_fault_and_is_tried_again)
{
    char script[128];

    snprintf(script, sizeof script, "%s\n10 gpio_fault none\n13 help_button yes\n", faults[_i][0]);
    start(script);
    run_until(9, SIGNAL_NONE);
    ck_assert_int_eq(health.condition, CONDITION_FAULT);
    ck_assert_ptr_nonnull(strstr(health.detail, faults[_i][1]));
    run_until(14, SIGNAL_NONE);
    ck_assert_int_eq(health.condition, CONDITION_OK);
    ck_assert_int_eq(helps, 1);
}
END_TEST

START_TEST(one_bad_line_leaves_the_others_working)
{
    rig.settings.bedside.activity_line = 40;
    start("1 help_button yes\n1.2 help_button no\n");
    run_until(2, SIGNAL_HIGH);
    ck_assert_ptr_nonnull(strstr(health.detail, "activity button: GPIO 40: the chip has no such"));
    ck_assert_int_eq(helps, 1);
    ck_assert_ptr_nonnull(strchr(shown, '#'));
}
END_TEST

SUITE(bedside)
{
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_loop_test(tests, a_press_calls_and_a_hold_acknowledges, 0, COUNT_OF(presses));
    tcase_add_test(tests, a_hold_shows_when_it_is_long_enough);
    tcase_add_loop_test(tests, a_stuck_button_is_reported_and_silences_nothing, 0, 2);
    tcase_add_test(tests, presses_during_a_stall_are_kept);
    tcase_add_test(tests, each_priority_has_its_pattern);
    tcase_add_test(tests, low_priorities_can_be_left_out);
    tcase_add_loop_test(tests, a_line_that_cannot_be_had_is_a_fault_and_is_tried_again, 0,
                        COUNT_OF(faults));
    tcase_add_test(tests, one_bad_line_leaves_the_others_working);
}
