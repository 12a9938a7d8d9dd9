#include "unit/suite.h"

#include "daemon/clock_watch.h"
#include "daemon/delivery.h"
#include "daemon/flap_gate.h"

#define BOOT_UNIX_S 2208988800.0
#define DAY_S 86400

static struct clock_news look(struct clock_watch *watch, double uptime_s, double error_s,
                              bool is_synchronised, int64_t newest_unix_s)
{
    struct clock_reading reading = {BOOT_UNIX_S + uptime_s + error_s, uptime_s, is_synchronised};

    return clock_watch_update(watch, &(struct clock_facts){reading, true, newest_unix_s});
}

START_TEST(a_clock_that_was_set_stays_trusted_without_ntp_until_it_is_stepped)
{
    struct clock_watch watch = {0};

    ck_assert(!look(&watch, 10, 0, false, 0).must_redate);
    ck_assert(watch.health.mark.is_doubtful);
    ck_assert(look(&watch, 11, 0, true, 0).must_redate);
    ck_assert(!look(&watch, 9 * DAY_S, 0, false, 0).must_redate);
    ck_assert(!watch.health.mark.is_doubtful);
    struct clock_news news = look(&watch, 10 * DAY_S, -50, false, 0);

    ck_assert_double_eq(news.step_s, -50);
    ck_assert(watch.health.mark.is_doubtful && !news.redating.takes_whole_run);
}
END_TEST

START_TEST(a_row_from_the_future_casts_doubt_for_an_hour_of_ntp_only)
{
    struct clock_watch watch = {0};
    int64_t future_unix_s = (int64_t)BOOT_UNIX_S + 1000LL * DAY_S;

    ck_assert(!look(&watch, 10, 0, true, future_unix_s).must_redate);
    ck_assert(!look(&watch, 3600, 0, true, future_unix_s).must_redate);
    ck_assert(look(&watch, 3610, 0, true, future_unix_s).must_redate);
    ck_assert(!watch.health.mark.is_doubtful);
}
END_TEST

START_TEST(trusted_rows_follow_a_step_only_in_the_first_day)
{
    struct clock_watch watch = {0};

    look(&watch, 10, 0, true, 0);
    ck_assert(look(&watch, 500, 900, true, 0).redating.takes_whole_run);
    ck_assert(!watch.health.mark.is_final);
    ck_assert(!look(&watch, 2 * DAY_S, 9000, true, 0).redating.takes_whole_run);
    ck_assert(watch.health.mark.is_final);
    look(&watch, 3 * DAY_S, 0, false, 0);
    ck_assert(!watch.health.mark.is_final);
}
END_TEST

START_TEST(a_fault_is_never_passed_over_and_flapping_makes_few_events)
{
    static const int periods_s[] = {2, 20, 299, 310};
    struct flap_gate gate = {0};
    int events = 0;

    for (int second = 0; second < DAY_S; second++) {
        bool is_at_fault = second % periods_s[_i] == 0;

        events += flap_gate_update(&gate, is_at_fault, second) != FLAP_NO_NEWS;
        if (is_at_fault && !gate.fault_stands)
            ck_abort_msg("a fault at %d s was passed over", second);
    }
    ck_assert_int_le(events, periods_s[_i] < 300 ? 150 : 560);
}
END_TEST

START_TEST(a_full_ring_keeps_the_newest_events_and_counts_the_loss)
{
    struct error error;
    struct mailbox *mailbox = mailbox_new(&error);
    struct event event = event_of(EVENT_FALL, NULL, NULL);

    for (int i = 0; i < MAILBOX_EVENTS + 3; i++)
        mailbox_push_event(mailbox, &event);
    ck_assert_int_eq(mailbox_store_health(mailbox).waiting_rows, MAILBOX_EVENTS);
    ck_assert_int_eq(mailbox_store_health(mailbox).lost_rows, 3);
    ck_assert_ptr_null(mailbox_event(mailbox, 2));
    const struct recent_event *newest = mailbox_event(mailbox, MAILBOX_EVENTS + 2);

    ck_assert_int_eq(mailbox_find_event(mailbox, newest->record.key), MAILBOX_EVENTS + 2);
    mailbox_free(mailbox);
}
END_TEST

SUITE(survival)
{
    tcase_add_test(tests, a_clock_that_was_set_stays_trusted_without_ntp_until_it_is_stepped);
    tcase_add_test(tests, a_row_from_the_future_casts_doubt_for_an_hour_of_ntp_only);
    tcase_add_test(tests, trusted_rows_follow_a_step_only_in_the_first_day);
    tcase_add_loop_test(tests, a_fault_is_never_passed_over_and_flapping_makes_few_events, 0, 4);
    tcase_add_test(tests, a_full_ring_keeps_the_newest_events_and_counts_the_loss);
}
