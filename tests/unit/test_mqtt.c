#include "unit/suite.h"

#include "base/macros.h"
#include "mqtt/backoff.h"
#include "mqtt/command.h"
#include "mqtt/outbox.h"
#include "os/trouble_log.h"

static struct outbox outbox_of(int rows)
{
    struct outbox outbox = {0};

    for (int id = 1; id <= rows; id++)
        outbox_add(&outbox, (struct outbox_row){.id = id});
    return outbox;
}

static int publish_all(struct outbox *outbox)
{
    int count = 0;

    while (outbox_next(outbox))
        count++;
    return count;
}

START_TEST(only_so_many_rows_await_an_answer)
{
    struct outbox outbox = outbox_of(OUTBOX_ROWS);

    ck_assert_int_eq(publish_all(&outbox), OUTBOX_MAX_UNANSWERED);
    outbox_answer(&outbox, 1, true);
    ck_assert_int_eq(publish_all(&outbox), 1);
}
END_TEST

START_TEST(an_unanswered_row_holds_back_those_after_it)
{
    struct outbox outbox = outbox_of(2);

    publish_all(&outbox);
    outbox_answer(&outbox, 2, true);
    ck_assert_int_eq(outbox_accepted_count(&outbox), 0);
    ck_assert(!outbox_is_over(&outbox));
    outbox_answer(&outbox, 1, true);
    ck_assert_int_eq(outbox_accepted_count(&outbox), 2);
    ck_assert(outbox_is_over(&outbox));
}
END_TEST

START_TEST(nothing_from_a_refused_row_on_counts_as_sent)
{
    struct outbox outbox = outbox_of(OUTBOX_ROWS);
    int published = publish_all(&outbox);

    for (int id = 1; id <= published; id++)
        outbox_answer(&outbox, id, id != _i);
    ck_assert_int_eq(publish_all(&outbox), 0);
    ck_assert(outbox_is_over(&outbox));
    ck_assert_int_eq(outbox_accepted_count(&outbox), _i - 1);
}
END_TEST

START_TEST(pauses_double_up_to_their_limit)
{
    static const double nominal_s[] = {0.5, 1, 2, 4, 5, 5};
    struct backoff backoff = {0};

    for (size_t i = 0; i < COUNT_OF(nominal_s); i++) {
        double pause_s = backoff_next_s(&backoff, 5);

        ck_assert_double_le(pause_s, nominal_s[i]);
        ck_assert_double_ge(pause_s, 0.75 * nominal_s[i]);
    }
    backoff_reset(&backoff);
    ck_assert_double_le(backoff_next_s(&backoff, 5), 0.5);
}
END_TEST

START_TEST(a_trouble_that_comes_and_goes_does_not_flood_the_log)
{
    struct trouble_log log = {0};
    int logged = 0;

    for (int i = 0; i < 1000; i++) {
        trouble_log_report(&log, &(struct error){"a test's trouble"});
        logged += trouble_log_clear(&log);
    }
    ck_assert_int_eq(logged, 8);
}
END_TEST

START_TEST(a_command_is_one_known_word)
{
    struct remote_command command;
    char longest[EVENT_ALARM_ID_SIZE];

    ck_assert(remote_command_parse(TOPIC_SET_ACTIVITY, " cycle\r\n", 8, &command));
    ck_assert_int_eq(command.activity, ACTIVITY_CYCLE);
    ck_assert(!remote_command_parse(TOPIC_SET_ACTIVITY, "cycle", 4, &command));
    ck_assert(!remote_command_parse(TOPIC_SET_ACTIVITY, "run\0", 4, &command));
    ck_assert(!remote_command_parse(TOPIC_SET_ACKNOWLEDGE, NULL, 0, &command));
    memset(longest, 'a', sizeof longest);
    ck_assert(!remote_command_parse(TOPIC_SET_ACKNOWLEDGE, longest, sizeof longest, &command));
    ck_assert(remote_command_parse(TOPIC_SET_ACKNOWLEDGE, longest, sizeof longest - 1, &command));
    ck_assert_uint_eq(strlen(command.alarm_id), sizeof longest - 1);
}
END_TEST

SUITE(mqtt)
{
    tcase_add_test(tests, a_command_is_one_known_word);
    tcase_add_test(tests, only_so_many_rows_await_an_answer);
    tcase_add_test(tests, an_unanswered_row_holds_back_those_after_it);
    tcase_add_loop_test(tests, nothing_from_a_refused_row_on_counts_as_sent, 1, 4);
    tcase_add_test(tests, pauses_double_up_to_their_limit);
    tcase_add_test(tests, a_trouble_that_comes_and_goes_does_not_flood_the_log);
}
