#include "daemon/review.h"

#include <stdlib.h>
#include <string.h>

#include "daemon/same_bytes.h"
#include "formats/local_calendar.h"
#include "store/days.h"

static int64_t noon_of(int date)
{
    return calendar_time(&local_calendar, date, NOON_HOUR);
}

static int64_t round_up(int64_t unix_s, int step_s)
{
    return (int64_t)ceil((double)unix_s / step_s) * step_s;
}

static bool post(struct review *review, enum topic_id topic, char *payload, struct error *error)
{
    if (!payload)
        return error_set(error, "out of memory");
    mailbox_lock(review->mailbox);
    mailbox_put_document(review->mailbox, topic, payload);
    mailbox_unlock(review->mailbox);
    return true;
}

static bool add_to_history(void *history, const struct minute *minute, struct error *error)
{
    (void)error;
    history_add(history, minute);
    return true;
}

static bool make_history(struct review *review, struct error *error)
{
    int64_t end_unix_s = round_up(review->request.unix_s, HISTORY_STEP_S);
    struct minute_range range = {end_unix_s - SECONDS_PER_DAY, end_unix_s, true};
    struct history history = {.start_unix_s = range.from_unix_s, .today = review->today};
    struct minute_file_sink sink = {.take_minute = add_to_history, .context = &history};

    return !review->has_broker ||
           (store_read_minutes(review->store, &range, &sink, error) &&
            store_read_daily_io(review->store, review->today, history.daily_io, HISTORY_DAYS,
                                error) &&
            post(review, TOPIC_HISTORY,
                 payload_of_history(review->origin, review->request.unix_s, &history), error));
}

static bool plan_days(struct review *review, struct error *error)
{
    return store_plan_days(review->store, &local_calendar, review->today,
                           &review->is_wanted[REVIEW_PLAN], error);
}

static bool add_to_series(void *series, const struct minute *minute, struct error *error)
{
    return series_add(series, minute, error);
}

/* So that "the last 72 hours" end at that time, and not at the last row. */
static bool extend_series(struct series *series, int64_t end_unix_s, struct error *error)
{
    struct minute last = minute_empty(end_unix_s - SECONDS_PER_MINUTE);

    return (series->count > 0 && series_time(series, series->count - 1) >= last.unix_s) ||
           series_add(series, &last, error);
}

/* Analyses that date and the one before, with what they depend on, and passes the result on. */
static bool analyse(struct review *review, int date,
                    bool (*use)(struct review *review, const struct rhythm *rhythm, int date,
                                struct error *error),
                    struct error *error)
{
    int64_t now_unix_s = round_up(review->request.unix_s, SECONDS_PER_MINUTE);
    struct minute_range range = {
        .from_unix_s = round_up(noon_of(date - 1 - DAYS_OF_CONTEXT), SECONDS_PER_MINUTE),
        .to_unix_s = round_up(noon_of(date + 2), SECONDS_PER_MINUTE),
    };
    struct series *series = series_new();
    struct minute_file_sink sink = {.take_minute = add_to_series, .context = series};
    struct rhythm *rhythm = NULL;

    if (range.to_unix_s > now_unix_s)
        range.to_unix_s = now_unix_s;
    error_set(error, "out of memory");
    if (series && store_read_minutes(review->store, &range, &sink, error) &&
        extend_series(series, range.to_unix_s, error)) {
        series_finish(series);
        rhythm = rhythm_analyse(series, &review->settings, &local_calendar);
    }
    bool ok = rhythm && use(review, rhythm, date, error);

    rhythm_free(rhythm);
    series_free(series);
    return ok;
}

static bool store_day(struct review *review, const struct rhythm *rhythm, int date,
                      struct error *error)
{
    return store_put_day(review->store, rhythm, date, error);
}

static bool work_out_a_day(struct review *review, struct error *error)
{
    int date;

    if (!store_next_due_day(review->store, review->today, &date, error))
        return false;
    if (date == review->today) {
        review->is_wanted[REVIEW_HISTORY] |= review->has_new_days;
        review->has_new_days = false;
        return true;
    }
    if (!analyse(review, date, store_day, error))
        return false;
    review->has_new_days = review->is_wanted[REVIEW_DAYS] = review->is_wanted[REVIEW_RHYTHM] = true;
    return true;
}

static bool post_rhythm(struct review *review, const struct rhythm *rhythm, int date,
                        struct error *error)
{
    const struct rhythm_day *day = measured_day(rhythm, date);
    const struct rhythm_day *unfinished = measured_day(rhythm, date + 1);
    /* A night that may still go on is not told, unless the recording has ended. */
    bool tells_unfinished =
        review->request.is_last && unfinished && unfinished->night.basis != NIGHT_NONE;

    return post(review, TOPIC_RHYTHM,
                payload_of_rhythm(review->origin, review->request.unix_s, rhythm, day,
                                  tells_unfinished ? unfinished : day),
                error);
}

static bool make_rhythm(struct review *review, struct error *error)
{
    struct mailbox *mailbox = review->mailbox;
    double daily_io[ALARM_RHYTHM_DAYS];

    if (!store_read_daily_io(review->store, review->today, daily_io, ALARM_RHYTHM_DAYS, error))
        return false;
    mailbox_lock(mailbox);
    memcpy(mailbox->daily_io, daily_io, sizeof daily_io);
    mailbox->has_daily_io = true;
    mailbox_unlock(mailbox);
    return analyse(review, review->today - 1, post_rhythm, error);
}

/* Whether what was posted before the request has been stored, or cannot be. */
static bool rows_are_in(const struct mailbox *mailbox)
{
    return mailbox->store_trouble.text[0] ||
           (!mailbox->must_redate && (mailbox->minute_count == 0 ||
                                      mailbox->minutes[0].minute.unix_s >= mailbox->review.unix_s));
}

static void take_request(struct review *review)
{
    struct mailbox *mailbox = review->mailbox;
    int today = calendar_noon_date(&local_calendar, mailbox->review.unix_s);

    memcpy(review->is_wanted, review->has_failed, sizeof review->is_wanted);
    review->is_wanted[REVIEW_RHYTHM] |= !mailbox->has_daily_io || today != review->today ||
                                        mailbox->review.is_last ||
                                        !SAME_BYTES(review->settings, mailbox->rhythm_settings);
    review->is_wanted[REVIEW_HISTORY] = true;
    review->is_wanted[REVIEW_PLAN] = review->is_wanted[REVIEW_DAYS] = true;
    review->request = mailbox->review;
    memcpy(&review->settings, &mailbox->rhythm_settings, sizeof review->settings);
    review->today = today;
    review->has_broker = mailbox->has_broker;
    mailbox->review_is_asked = false;
    mailbox->review_is_under_way = true;
}

static enum review_task next_task(const struct review *review)
{
    enum review_task task = 0;

    while (task < REVIEW_TASKS && !review->is_wanted[task])
        task++;
    return task;
}

static void do_task(struct review *review, enum review_task task, bool store_is_at_fault)
{
    static bool (*const tasks[REVIEW_TASKS])(struct review *, struct error *) = {
        [REVIEW_HISTORY] = make_history,
        [REVIEW_PLAN] = plan_days,
        [REVIEW_DAYS] = work_out_a_day,
        [REVIEW_RHYTHM] = make_rhythm,
    };
    struct error error = {"the database is not open"};
    /* A single failure is as a rule a lock, and the store's own faults are logged already. */
    bool is_worth_logging = review->has_failed[task] && !store_is_at_fault;

    review->is_wanted[task] = false;
    review->has_failed[task] = !store_is_usable(review->store) || !tasks[task](review, &error);
    if (!review->has_failed[task])
        return;
    store_note_failure(review->store, &error);
    error_prefix(&error, "the days and the history may be late");
    if (is_worth_logging)
        trouble_log_report(&review->log, &error);
}

bool review_step(struct review *review)
{
    struct mailbox *mailbox = review->mailbox;

    if (!mailbox->store_is_surveyed)
        return false;
    if (!mailbox->review_is_under_way && mailbox->review_is_asked && rows_are_in(mailbox))
        take_request(review);
    if (!mailbox->review_is_under_way)
        return false;
    bool store_is_at_fault = mailbox->store_trouble.text[0];

    mailbox_unlock(mailbox);
    do_task(review, next_task(review), store_is_at_fault);
    mailbox_lock(mailbox);
    mailbox->review_is_under_way = next_task(review) < REVIEW_TASKS;
    if (!mailbox->review_is_under_way)
        pthread_cond_broadcast(&mailbox->progressed);
    return true;
}
