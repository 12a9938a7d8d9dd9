#include "daemon/mailbox.h"

#include <assert.h>
#include <errno.h>
#include <inttypes.h>
#include <sqlite3.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "os/timeline.h"

struct mailbox *mailbox_new(struct error *error)
{
    struct mailbox *mailbox = calloc(1, sizeof *mailbox);

    if (!mailbox || (mailbox->network_has_work_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) < 0) {
        error_set(error, "cannot set up the delivery: %s", strerror(errno));
        free(mailbox);
        return NULL;
    }
    pthread_mutex_init(&mailbox->lock, NULL);
    pthread_cond_init(&mailbox->store_has_work, NULL);
    pthread_cond_init(&mailbox->progressed, NULL);
    mailbox->live_taken_s = monotonic_now_s();
    for (enum worker worker = 0; worker < WORKER_COUNT; worker++)
        mailbox_beat(mailbox, worker);
    /* Unlike getrandom(), this does not wait for entropy early in a boot. */
    sqlite3_randomness(sizeof mailbox->event_token, &mailbox->event_token);
    return mailbox;
}

void mailbox_free(struct mailbox *mailbox)
{
    if (!mailbox)
        return;
    for (enum table table = 0; table < TABLE_COUNT; table++)
        outbox_clear(&mailbox->backlogs[table].offered);
    for (enum topic_id topic = 0; topic < TOPIC_COUNT; topic++)
        free(mailbox->documents[topic]);
    close(mailbox->network_has_work_fd);
    pthread_cond_destroy(&mailbox->progressed);
    pthread_cond_destroy(&mailbox->store_has_work);
    pthread_mutex_destroy(&mailbox->lock);
    free(mailbox);
}

void mailbox_lock(struct mailbox *mailbox)
{
    pthread_mutex_lock(&mailbox->lock);
}

void mailbox_unlock(struct mailbox *mailbox)
{
    pthread_mutex_unlock(&mailbox->lock);
}

bool mailbox_copy_latest(struct mailbox *mailbox, enum topic_id topic, struct live_message *message)
{
    mailbox_lock(mailbox);
    bool found = mailbox->has_latest[topic];

    *message = mailbox->latest[topic];
    mailbox_unlock(mailbox);
    return found;
}

char *mailbox_payload(struct mailbox *mailbox, const struct mqtt_client *client,
                      const struct live_message *message)
{
    if (message->topic == TOPIC_STATE)
        return payload_of_state(client, message->unix_s, message->time_is_doubtful,
                                &message->vitals);
    if (message->topic == TOPIC_ALARMS)
        return payload_of_alarms(client, message->unix_s, &message->alarms.list);
    assert(message->topic == TOPIC_HEALTH);
    mailbox_lock(mailbox);
    struct store_health store = mailbox_store_health(mailbox);
    struct command_counts commands = mailbox->command_counts;

    mailbox_unlock(mailbox);
    return payload_of_health(client, message->unix_s, &message->health, &store, &commands);
}

char *mailbox_latest_payload(struct mailbox *mailbox, const struct mqtt_client *client,
                             enum topic_id topic)
{
    struct live_message message;

    if (mailbox_copy_latest(mailbox, topic, &message))
        return mailbox_payload(mailbox, client, &message);
    mailbox_lock(mailbox);
    char *copy = mailbox->documents[topic] ? strdup(mailbox->documents[topic]) : NULL;

    mailbox_unlock(mailbox);
    return copy;
}

void mailbox_put_document(struct mailbox *mailbox, enum topic_id topic, char *payload)
{
    free(mailbox->documents[topic]);
    mailbox->documents[topic] = payload;
    mailbox->is_due[topic] = true;
    mailbox_wake_network(mailbox);
}

int64_t mailbox_alarms_edition(const struct mailbox *mailbox)
{
    return mailbox->latest[TOPIC_ALARMS].alarms.edition;
}

void mailbox_beat(struct mailbox *mailbox, enum worker worker)
{
    mailbox->alive_s[worker] = monotonic_now_s();
}

struct store_health mailbox_store_health(const struct mailbox *mailbox)
{
    return (struct store_health){
        .trouble = mailbox->store_trouble,
        .is_counted = mailbox->backlogs[TABLE_COUNT - 1].edition > 0,
        .unsent_rows =
            mailbox->backlogs[TABLE_MINUTES].unsent + mailbox->backlogs[TABLE_EVENTS].unsent,
        .waiting_rows =
            (int64_t)mailbox->minute_count + mailbox->events_posted - mailbox->events_stored,
        .lost_rows = mailbox->lost_rows,
    };
}

void mailbox_wake_network(struct mailbox *mailbox)
{
    eventfd_write(mailbox->network_has_work_fd, 1);
}

void mailbox_push_live(struct mailbox *mailbox, const struct live_message *message)
{
    if (mailbox->live_count == MAILBOX_LIVE_MESSAGES) {
        enum topic_id dropped = mailbox_pop_live(mailbox).topic;

        mailbox->is_due[dropped] = topics[dropped].retained;
    }
    mailbox->live[(mailbox->live_first + mailbox->live_count++) % MAILBOX_LIVE_MESSAGES] = *message;
    if (mailbox->live_count == 1)
        mailbox_wake_network(mailbox);
}

struct live_message mailbox_pop_live(struct mailbox *mailbox)
{
    size_t first = mailbox->live_first;

    assert(mailbox->live_count > 0);
    mailbox->live_first = (first + 1) % MAILBOX_LIVE_MESSAGES;
    mailbox->live_count--;
    return mailbox->live[first];
}

void mailbox_push_event(struct mailbox *mailbox, const struct event *event)
{
    if (mailbox->events_posted - mailbox->events_stored == MAILBOX_EVENTS) {
        mailbox->events_stored++;
        mailbox->lost_rows++;
    }
    struct recent_event *slot = &mailbox->events[mailbox->events_posted++ % MAILBOX_EVENTS];

    *slot = (struct recent_event){
        .record = {.event = *event, .mark = mailbox->now_mark},
        .posted_s = monotonic_now_s(),
    };
    slot->record.event.unix_s = mailbox->now_unix_s;
    snprintf(slot->record.key, sizeof slot->record.key, "%016" PRIx64 "-e%" PRId64,
             mailbox->event_token, mailbox->events_posted);
    pthread_cond_signal(&mailbox->store_has_work);
    mailbox_wake_network(mailbox);
}

int64_t mailbox_first_event(const struct mailbox *mailbox)
{
    return mailbox->events_posted > MAILBOX_EVENTS ? mailbox->events_posted - MAILBOX_EVENTS : 0;
}

int64_t mailbox_find_event(struct mailbox *mailbox, const char *key)
{
    for (int64_t number = mailbox_first_event(mailbox); key && number < mailbox->events_posted;
         number++) {
        if (strcmp(mailbox->events[number % MAILBOX_EVENTS].record.key, key) == 0)
            return number;
    }
    return -1;
}

struct recent_event *mailbox_event(struct mailbox *mailbox, int64_t number)
{
    bool is_there = number >= mailbox_first_event(mailbox) && number < mailbox->events_posted;

    return is_there ? &mailbox->events[number % MAILBOX_EVENTS] : NULL;
}
