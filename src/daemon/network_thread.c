#include "daemon/network_thread.h"

#include <math.h>
#include <stdlib.h>
#include <sys/eventfd.h>

#include "mqtt/link.h"
#include "mqtt/payloads.h"
#include "os/log.h"
#include "os/thread.h"
#include "os/timeline.h"

/*
 * A broker queues only so much for a slow subscriber (Mosquitto: 1,000 messages) and drops the
 * rest, so the backlog is paced. A week of minutes takes 20 s.
 */
#define BACKLOG_ROWS_PER_S 500.0
#define MAX_UNANSWERED_HEALTH 4

struct network_thread {
    pthread_t thread;
    struct mailbox *mailbox;
    struct mqtt_client client;
    struct link link;
    struct outbox outbox;
    double next_batch_s;
    struct backoff refusal_backoff;
    struct trouble_log refusals[TOPIC_COUNT];
    bool finishing;
};

static void on_answer(void *context, enum topic_id topic, int64_t tag, const char *refusal)
{
    struct network_thread *self = context;
    char path[TOPIC_PATH_SIZE];
    struct error trouble;

    if (topic == TOPIC_MINUTE)
        outbox_answer(&self->outbox, tag, !refusal);
    topic_path(topic, self->client.gateway.id, path);
    if (refusal) {
        error_set(&trouble, "the broker refuses %s: %s", path, refusal);
        trouble_log_report(&self->refusals[topic], &trouble);
    } else if (trouble_log_clear(&self->refusals[topic])) {
        log_info("the broker accepts %s again", path);
    }
}

static void publish_live(struct network_thread *self, const struct live_message *message)
{
    char *payload;

    if (message->topic == TOPIC_STATE) {
        payload = payload_of_state(&self->client, message->unix_s, &message->vitals);
    } else {
        mailbox_lock(self->mailbox);
        struct store_health store = self->mailbox->store;

        mailbox_unlock(self->mailbox);
        payload = payload_of_health(&self->client, message->unix_s, message->sensors, &store);
    }
    connection_publish(self->link.connection, message->topic, payload, 0);
    free(payload);
}

static bool take_live(struct network_thread *self, struct live_message *message)
{
    struct mailbox *mailbox = self->mailbox;

    mailbox_lock(mailbox);
    bool found = mailbox->live_count > 0;

    if (found) {
        *message = mailbox_pop_live(mailbox);
        mailbox->live_taken_s = monotonic_now_s();
        if (mailbox->live_count == 0)
            pthread_cond_broadcast(&mailbox->progressed);
    }
    mailbox_unlock(mailbox);
    return found;
}

/* Returns whether it stopped only to give the socket and the backlog their turn. */
static bool send_live(struct network_thread *self)
{
    struct connection *connection = self->link.connection;
    struct live_message message;

    for (int i = 0; i < MAILBOX_LIVE_MESSAGES; i++) {
        if (!connection_has_room(connection) ||
            connection_unanswered(connection, TOPIC_HEALTH) >= MAX_UNANSWERED_HEALTH ||
            !take_live(self, &message))
            return false;
        publish_live(self, &message);
    }
    return true;
}

/* What was not accepted is read from the store anew. */
static void end_batch(struct network_thread *self)
{
    struct mailbox *mailbox = self->mailbox;
    int64_t accepted_id = outbox_accepted_id(&self->outbox);

    if (self->outbox.refused)
        self->next_batch_s = monotonic_now_s() + backoff_next_s(&self->refusal_backoff,
                                                                self->client.settings.retry_max_s);
    else
        backoff_reset(&self->refusal_backoff);
    outbox_clear(&self->outbox);
    if (accepted_id == 0)
        return;
    mailbox_lock(mailbox);
    mailbox->sent_id = accepted_id;
    pthread_cond_signal(&mailbox->store_has_work);
    mailbox_unlock(mailbox);
}

static void fetch_batch(struct network_thread *self)
{
    struct mailbox *mailbox = self->mailbox;

    mailbox_lock(mailbox);
    if (mailbox->offered.count > 0) {
        self->outbox = mailbox->offered;
        mailbox->offered = (struct outbox){0};
        if (!self->finishing)
            self->next_batch_s =
                monotonic_now_s() + (double)self->outbox.count / BACKLOG_ROWS_PER_S;
    } else if (!mailbox->rows_wanted) {
        mailbox->rows_wanted = true;
        pthread_cond_signal(&mailbox->store_has_work);
    }
    mailbox_unlock(mailbox);
}

/* Returns when it next has something to do, if nothing wakes the thread before. */
static double send_backlog(struct network_thread *self)
{
    const struct outbox_row *row;

    if (self->outbox.count > 0 && outbox_is_over(&self->outbox))
        end_batch(self);
    if (self->outbox.count == 0) {
        if (monotonic_now_s() < self->next_batch_s)
            return self->next_batch_s;
        fetch_batch(self);
    }
    while (connection_has_room(self->link.connection) && (row = outbox_next(&self->outbox)))
        connection_publish(self->link.connection, TOPIC_MINUTE, row->payload, row->id);
    return INFINITY;
}

static void on_link_up(struct network_thread *self)
{
    struct mailbox *mailbox = self->mailbox;

    mailbox_lock(mailbox);
    /* The broker may have lost what it retained. */
    if (mailbox->has_health && mailbox->broker_is_away)
        mailbox_push_live(mailbox, &mailbox->last_health);
    mailbox->broker_is_away = false;
    mailbox->live_taken_s = monotonic_now_s();
    mailbox_unlock(mailbox);
}

static void on_link_down(struct network_thread *self)
{
    struct mailbox *mailbox = self->mailbox;

    end_batch(self);
    mailbox_lock(mailbox);
    mailbox->broker_is_away = true;
    mailbox->live_count = 0;
    mailbox->rows_wanted = false;
    outbox_clear(&mailbox->offered);
    pthread_cond_broadcast(&mailbox->progressed);
    mailbox_unlock(mailbox);
}

/* Returns false when it is time to stop. */
static bool take_orders(struct network_thread *self)
{
    struct mailbox *mailbox = self->mailbox;
    eventfd_t wakes;

    eventfd_read(mailbox->network_has_work_fd, &wakes);
    mailbox_lock(mailbox);
    bool must_stop = mailbox->network_must_stop, finishing = mailbox->finishing;

    mailbox_unlock(mailbox);
    if (finishing && !self->finishing) {
        self->finishing = true;
        self->next_batch_s = 0;
        link_hurry(&self->link);
    }
    return !must_stop;
}

static void say_farewell(struct network_thread *self)
{
    /* Nothing is posted any more, so these need no lock. */
    if (self->link.is_up && self->mailbox->has_health) {
        send_live(self);
        publish_live(self, &self->mailbox->last_health);
    }
    link_close(&self->link);
    end_batch(self);
}

static void *run(void *context)
{
    struct network_thread *self = context;

    while (take_orders(self)) {
        double until_s = INFINITY;

        if (self->link.is_up) {
            bool more_live = send_live(self);
            double backlog_s = send_backlog(self);

            until_s = more_live ? 0 : backlog_s;
        }
        enum link_change change =
            link_turn(&self->link, self->mailbox->network_has_work_fd, until_s);

        if (change == LINK_CAME_UP)
            on_link_up(self);
        else if (change == LINK_WENT_DOWN)
            on_link_down(self);
    }
    say_farewell(self);
    return NULL;
}

struct network_thread *network_thread_start(const struct mqtt_client *client,
                                            struct mailbox *mailbox, struct error *error)
{
    struct network_thread *self = calloc(1, sizeof *self);

    if (!self) {
        error_set(error, "out of memory");
        return NULL;
    }
    self->mailbox = mailbox;
    self->client = *client;
    self->link = (struct link){.client = &self->client, .listener = {on_answer, self}};
    if (thread_start(&self->thread, "network", run, self, error))
        return self;
    free(self);
    return NULL;
}

void network_thread_stop(struct network_thread *self)
{
    if (!self)
        return;
    mailbox_lock(self->mailbox);
    self->mailbox->network_must_stop = true;
    mailbox_wake_network(self->mailbox);
    mailbox_unlock(self->mailbox);
    pthread_join(self->thread, NULL);
    free(self);
}
