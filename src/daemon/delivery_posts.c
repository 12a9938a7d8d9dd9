/* The sensing thread's side of the delivery: copies to and from the mailbox. */
#include <stdlib.h>
#include <string.h>

#include "daemon/delivery.h"
#include "os/log.h"
#include "os/timeline.h"

/* A shorter failure or silence, such as for another program's commit, is no fault. */
#define STORE_FAILS_AFTER_S 2
#define STORE_SILENT_AFTER_S 10

void delivery_set_time(struct delivery *delivery, int64_t unix_s, const struct time_mark *mark)
{
    struct mailbox *mailbox = delivery_mailbox(delivery);

    mailbox_lock(mailbox);
    if (!mailbox->has_time)
        pthread_cond_signal(&mailbox->store_has_work);
    mailbox->now_unix_s = unix_s;
    mailbox->now_mark = *mark;
    mailbox->has_time = true;
    mailbox_unlock(mailbox);
}

static void post_live(struct mailbox *mailbox, struct live_message *message)
{
    mailbox_lock(mailbox);
    message->unix_s = mailbox->now_unix_s;
    message->time_is_doubtful = mailbox->now_mark.is_doubtful;
    mailbox->latest[message->topic] = *message;
    mailbox->has_latest[message->topic] = true;
    if (!mailbox->broker_is_away)
        mailbox_push_live(mailbox, message);
    mailbox_unlock(mailbox);
}

void delivery_post_state(struct delivery *delivery, const struct vitals *vitals)
{
    post_live(delivery_mailbox(delivery),
              &(struct live_message){.topic = TOPIC_STATE, .vitals = *vitals});
}

void delivery_post_health(struct delivery *delivery, const struct sensing_health *health)
{
    post_live(delivery_mailbox(delivery),
              &(struct live_message){.topic = TOPIC_HEALTH, .health = *health});
}

void delivery_post_event(struct delivery *delivery, const struct event *event)
{
    mailbox_lock(delivery_mailbox(delivery));
    mailbox_push_event(delivery_mailbox(delivery), event);
    mailbox_unlock(delivery_mailbox(delivery));
}

/* As the store will, so that one which is published from memory agrees with its row. */
static void redate_event(struct event_record *record, const struct redating *redating)
{
    int64_t shift_s = redating->mark.boot_unix_s - record->mark.boot_unix_s;

    if (!record->mark.is_doubtful && !redating->takes_whole_run)
        return;
    record->mark.is_doubtful = redating->mark.is_doubtful;
    if (llabs(shift_s) <= REDATE_SLACK_S)
        return;
    record->event.unix_s += shift_s;
    record->mark.boot_unix_s += shift_s;
}

void delivery_post_redating(struct delivery *delivery, const struct redating *redating)
{
    struct mailbox *mailbox = delivery_mailbox(delivery);

    mailbox_lock(mailbox);
    mailbox->redating = *redating;
    mailbox->must_redate = true;
    for (int64_t number = mailbox_first_event(mailbox); number < mailbox->events_posted; number++)
        redate_event(&mailbox_event(mailbox, number)->record, redating);
    pthread_cond_signal(&mailbox->store_has_work);
    mailbox_unlock(mailbox);
}

int64_t delivery_newest_trusted(struct delivery *delivery)
{
    return delivery_mailbox(delivery)->newest_trusted_unix_s;
}

void delivery_beat(struct delivery *delivery)
{
    mailbox_lock(delivery_mailbox(delivery));
    mailbox_beat(delivery_mailbox(delivery), WORKER_SENSING);
    mailbox_unlock(delivery_mailbox(delivery));
}

void delivery_post_minute(struct delivery *delivery, const struct minute_record *record)
{
    struct mailbox *mailbox = delivery_mailbox(delivery);
    bool is_first_loss = false;

    mailbox_lock(mailbox);
    if (mailbox->minute_count < MAILBOX_MINUTES)
        mailbox->minutes[mailbox->minute_count++] = *record;
    else
        is_first_loss = mailbox->lost_rows++ == 0;
    pthread_cond_signal(&mailbox->store_has_work);
    mailbox_unlock(mailbox);
    if (is_first_loss)
        log_error("%d minutes are waiting for the database; newer ones are lost", MAILBOX_MINUTES);
}

void delivery_post_alarms(struct delivery *delivery, const struct alarm_list *list, bool is_whole)
{
    struct mailbox *mailbox = delivery_mailbox(delivery);
    struct live_message message = {
        .topic = TOPIC_ALARMS,
        .alarms = {.list = *list, .posted_s = monotonic_now_s()},
    };

    mailbox_lock(mailbox);
    int64_t edition = mailbox_alarms_edition(mailbox);
    bool had_none = edition == 0 && mailbox->earlier_alarms.list.count == 0;

    mailbox_unlock(mailbox);
    message.alarms.edition = edition + (is_whole && !(had_none && list->count == 0));
    post_live(mailbox, &message);
    pthread_cond_signal(&mailbox->store_has_work);
}

void delivery_ask_review(struct delivery *delivery, int64_t unix_s, bool is_last)
{
    struct mailbox *mailbox = delivery_mailbox(delivery);

    mailbox_lock(mailbox);
    mailbox->review = (struct review_request){unix_s, is_last};
    mailbox->review_is_asked = true;
    pthread_cond_signal(&mailbox->store_has_work);
    mailbox_unlock(mailbox);
}

bool delivery_saved_alarms(struct delivery *delivery, struct saved_alarms *saved)
{
    struct mailbox *mailbox = delivery_mailbox(delivery);

    mailbox_lock(mailbox);
    bool found = mailbox->has_earlier_alarms;

    *saved = mailbox->earlier_alarms;
    mailbox_unlock(mailbox);
    return found;
}

struct store_news delivery_store_news(struct delivery *delivery)
{
    struct mailbox *mailbox = delivery_mailbox(delivery);
    double now_s = monotonic_now_s();

    mailbox_lock(mailbox);
    bool fails = mailbox->store_trouble.text[0] &&
                 now_s - mailbox->store_failing_since_s > STORE_FAILS_AFTER_S;
    bool hangs = now_s - mailbox->alive_s[WORKER_STORE] > STORE_SILENT_AFTER_S &&
                 now_s > mailbox->store_excused_until_s;
    struct store_news news = {.is_failing = fails || hangs, .has_daily_io = mailbox->has_daily_io};

    memcpy(news.daily_io, mailbox->daily_io, sizeof news.daily_io);
    mailbox_unlock(mailbox);
    return news;
}

bool delivery_take_command(struct delivery *delivery, struct remote_command *command)
{
    struct mailbox *mailbox = delivery_mailbox(delivery);

    mailbox_lock(mailbox);
    bool found = mailbox->command_count > 0;

    if (found) {
        *command = mailbox->commands[0];
        memmove(mailbox->commands, mailbox->commands + 1,
                --mailbox->command_count * sizeof *command);
    }
    mailbox_unlock(mailbox);
    return found;
}

void delivery_count_command(struct delivery *delivery, bool was_obeyed)
{
    struct mailbox *mailbox = delivery_mailbox(delivery);

    mailbox_lock(mailbox);
    mailbox->command_counts.obeyed += was_obeyed;
    mailbox->command_counts.ignored += !was_obeyed;
    mailbox_unlock(mailbox);
}
