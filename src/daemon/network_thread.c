#include "daemon/network_thread.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>

#include "daemon/backlog_sender.h"
#include "daemon/live_sender.h"
#include "mqtt/discovery.h"
#include "os/log.h"
#include "os/thread.h"
#include "os/timeline.h"

#define MAX_UNANSWERED_NEW_EVENTS 4
/* Some brokers hang up on what they deny, so a discovery that was not accepted must wait. */
#define FIRST_DISCOVERY_PAUSE_S 30
#define LONGEST_DISCOVERY_PAUSE_S (6 * SECONDS_PER_HOUR)
#define DISCOVERY_PAUSE_GROWTH 4

struct network_thread {
    pthread_t thread;
    struct mailbox *mailbox;
    struct mqtt_client client;
    struct link link;
    struct backlog_sender senders[TABLE_COUNT];
    int64_t next_event; /* the number of the next one to publish from memory */
    int unanswered_new_events;
    struct trouble_log refusal_logs[TOPIC_COUNT];
    struct error refusals[TOPIC_COUNT];
    double next_repeat_s; /* of the retained topics that were refused */
    bool discovery_is_wanted;
    double next_discovery_s, discovery_pause_s;
    bool finishing;
};

/* Rows' tags are their ids, so an event from memory gets a negative one. Its own inverse. */
static int64_t flip_tag(int64_t event_number)
{
    return -event_number - 1;
}

static void note_refusal(struct network_thread *self, enum topic_id topic, const char *refusal)
{
    struct error *trouble = &self->refusals[topic];
    char path[TOPIC_PATH_SIZE];

    topic_path(topic, &self->client, path);
    trouble->text[0] = '\0';
    if (refusal) {
        error_set(trouble, "the broker refuses %s: %s", path, refusal);
        trouble_log_report(&self->refusal_logs[topic], trouble);
    } else if (trouble_log_clear(&self->refusal_logs[topic])) {
        log_info("the broker accepts %s again", path);
    }
}

static void on_answer(void *context, enum topic_id topic, int64_t tag, const char *refusal)
{
    struct network_thread *self = context;

    if (topic == TOPIC_DISCOVERY && !refusal)
        self->next_discovery_s = self->discovery_pause_s = 0;
    /* With discovery off, the broker may well keep us out of Home Assistant's topics. */
    if (topic != TOPIC_DISCOVERY || self->client.settings.discovery)
        note_refusal(self, topic, refusal);
    if (tag >= 0) {
        for (enum table table = 0; table < TABLE_COUNT; table++) {
            if (self->senders[table].topic == topic)
                outbox_answer(&self->senders[table].outbox, tag, !refusal);
        }
        return;
    }
    self->unanswered_new_events--;
    mailbox_lock(self->mailbox);
    struct recent_event *event = mailbox_event(self->mailbox, flip_tag(tag));

    if (event) {
        event->is_answered = true;
        event->is_accepted = !refusal;
    }
    mailbox_unlock(self->mailbox);
}

static void on_heard(void *context, const struct heard_message *message)
{
    struct network_thread *self = context;
    struct mailbox *mailbox = self->mailbox;
    struct remote_command command;

    mailbox_lock(mailbox);
    if (message->topic == TOPIC_BIRTH) {
        if (message->length == strlen(STATUS_ONLINE) &&
            memcmp(message->payload, STATUS_ONLINE, message->length) == 0) {
            self->discovery_is_wanted = mailbox->is_due[TOPIC_STATUS] = true;
            live_sender_repeat_retained(mailbox);
        }
    } else if (!message->is_retained && mailbox->command_count < MAILBOX_COMMANDS &&
               remote_command_parse(message->topic, message->payload, message->length, &command)) {
        mailbox->commands[mailbox->command_count++] = command;
    } else {
        mailbox->command_counts.ignored++;
    }
    mailbox_unlock(mailbox);
}

/* Returns when the next event in memory is due, or INFINITY. If that has passed, copies it. */
static double peek_event(struct network_thread *self, double now_s, struct event_record *record)
{
    struct mailbox *mailbox = self->mailbox;
    struct recent_event *event;
    double due_s = INFINITY;

    mailbox_lock(mailbox);
    if (self->next_event < mailbox_first_event(mailbox))
        self->next_event = mailbox_first_event(mailbox);
    while ((event = mailbox_event(mailbox, self->next_event)) && event->is_answered)
        self->next_event++;
    if (event) {
        bool need_not_wait =
            self->next_event < mailbox->events_stored || mailbox->store_trouble.text[0];

        due_s = need_not_wait ? 0 : event->posted_s + COMMIT_WAIT_S;
        if (due_s <= now_s) {
            event->published_unix_s = event->record.event.unix_s;
            *record = event->record;
        }
    }
    mailbox_unlock(mailbox);
    return due_s;
}

/* Like backlog_sender_turn(). */
static double send_events(struct network_thread *self)
{
    struct connection *connection = self->link.connection;
    struct event_record record;

    while (connection_has_room(connection) &&
           self->unanswered_new_events < MAX_UNANSWERED_NEW_EVENTS) {
        double now_s = monotonic_now_s(), due_s = peek_event(self, now_s, &record);

        /* Only once the fate of those in memory is known, or each would go out twice. */
        if (isinf(due_s) && self->unanswered_new_events == 0)
            return backlog_sender_turn(&self->senders[TABLE_EVENTS]);
        if (due_s > now_s)
            return due_s;
        char *payload = payload_of_event(&self->client, &record);

        self->unanswered_new_events++;
        connection_publish(connection, TOPIC_EVENT, payload, flip_tag(self->next_event++));
        free(payload);
    }
    return INFINITY;
}

static void send_discovery(struct network_thread *self)
{
    double now_s = monotonic_now_s();

    if (!self->discovery_is_wanted || now_s < self->next_discovery_s)
        return;
    char *payload = payload_of_discovery(&self->client);

    connection_publish(self->link.connection, TOPIC_DISCOVERY, payload, 0);
    free(payload);
    self->discovery_is_wanted = false;
    self->discovery_pause_s =
        fmin(fmax(FIRST_DISCOVERY_PAUSE_S, DISCOVERY_PAUSE_GROWTH * self->discovery_pause_s),
             LONGEST_DISCOVERY_PAUSE_S);
    self->next_discovery_s =
        self->client.settings.discovery ? now_s + self->discovery_pause_s : INFINITY;
}

/* The broker would otherwise keep an old list of alarms until the next change. */
static void repeat_refused(struct network_thread *self)
{
    double now_s = monotonic_now_s();

    if (now_s < self->next_repeat_s)
        return;
    self->next_repeat_s = now_s + self->client.settings.retry_max_s;
    mailbox_lock(self->mailbox);
    for (enum topic_id topic = 0; topic < TOPIC_COUNT; topic++) {
        if (topics[topic].retained && topic != TOPIC_DISCOVERY && self->refusals[topic].text[0])
            self->mailbox->is_due[topic] = true;
    }
    mailbox_unlock(self->mailbox);
}

static double send_all(struct network_thread *self)
{
    /* First, as Home Assistant hears the others only once it has this. */
    send_discovery(self);
    repeat_refused(self);
    double events_s = send_events(self);
    double live_s = live_sender_turn(self->mailbox, &self->link);
    /* One backlog at a time, so that the broker's window keeps room for what is new. */
    double minutes_s = connection_unanswered(self->link.connection, TOPIC_EVENT) > 0
                           ? INFINITY
                           : backlog_sender_turn(&self->senders[TABLE_MINUTES]);

    return fmin(live_s, fmin(events_s, minutes_s));
}

static void on_link_up(struct network_thread *self)
{
    struct mailbox *mailbox = self->mailbox;

    /* Some brokers hang up on what they deny, so the other topics get their turn first. */
    for (enum table table = 0; table < TABLE_COUNT; table++) {
        struct backlog_sender *sender = &self->senders[table];

        if (self->refusals[sender->topic].text[0])
            sender->next_batch_s = monotonic_now_s() + self->client.settings.retry_max_s;
    }
    mailbox_lock(mailbox);
    /* Before the first connection they have waited in the queue. */
    if (mailbox->broker_is_away)
        live_sender_repeat_retained(mailbox);
    self->discovery_is_wanted = true;
    mailbox->broker_is_away = false;
    mailbox->live_taken_s = monotonic_now_s();
    mailbox_unlock(mailbox);
}

static void on_link_down(struct network_thread *self)
{
    struct mailbox *mailbox = self->mailbox;

    for (enum table table = 0; table < TABLE_COUNT; table++)
        backlog_sender_pause(&self->senders[table]);
    self->next_event = 0;
    self->unanswered_new_events = 0;
    mailbox_lock(mailbox);
    mailbox->broker_is_away = true;
    mailbox->broker_is_connected = false;
    mailbox->live_count = 0;
    pthread_cond_broadcast(&mailbox->progressed);
    mailbox_unlock(mailbox);
}

static const char *current_trouble(const struct network_thread *self)
{
    if (!self->link.is_up)
        return self->link.trouble.text;
    for (enum topic_id topic = 0; topic < TOPIC_COUNT; topic++) {
        /* Nothing is lost by these. */
        if (self->refusals[topic].text[0] && topic != TOPIC_DISCOVERY && topic != TOPIC_BIRTH)
            return self->refusals[topic].text;
    }
    return "";
}

/* Returns false when it is time to stop. */
static bool report_and_take_orders(struct network_thread *self)
{
    struct mailbox *mailbox = self->mailbox;
    eventfd_t wakes;

    eventfd_read(mailbox->network_has_work_fd, &wakes);
    mailbox_lock(mailbox);
    bool must_stop = mailbox->network_must_stop, finishing = mailbox->finishing;

    mailbox_beat(mailbox, WORKER_NETWORK);
    mailbox->broker_is_connected = self->link.is_up;
    error_set(&mailbox->broker_trouble, "%s", current_trouble(self));
    mailbox_unlock(mailbox);
    if (finishing && !self->finishing) {
        self->finishing = true;
        link_hurry(&self->link);
    }
    return !must_stop;
}

static void say_farewell(struct network_thread *self)
{
    struct mailbox *mailbox = self->mailbox;

    if (self->link.is_up) {
        mailbox_lock(mailbox);
        mailbox->is_due[TOPIC_HEALTH] = mailbox->has_latest[TOPIC_HEALTH];
        mailbox_unlock(mailbox);
        send_events(self);
        live_sender_turn(mailbox, &self->link);
    }
    link_close(&self->link);
    on_link_down(self);
}

static void *run(void *context)
{
    struct network_thread *self = context;

    while (report_and_take_orders(self)) {
        double until_s = self->link.is_up ? send_all(self) : INFINITY;
        enum link_change change = link_turn(&self->link, self->mailbox->network_has_work_fd,
                                            fmin(until_s, monotonic_now_s() + HEARTBEAT_S));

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
    static const enum topic_id table_topics[TABLE_COUNT] = {
        [TABLE_EVENTS] = TOPIC_EVENT,
        [TABLE_MINUTES] = TOPIC_MINUTE,
    };
    struct network_thread *self = calloc(1, sizeof *self);

    if (!self) {
        error_set(error, "out of memory");
        return NULL;
    }
    self->mailbox = mailbox;
    self->client = *client;
    self->link = (struct link){.client = &self->client, .listener = {on_answer, on_heard, self}};
    for (enum table table = 0; table < TABLE_COUNT; table++)
        self->senders[table] = (struct backlog_sender){
            .mailbox = mailbox, .link = &self->link, .table = table, .topic = table_topics[table]};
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
    self->mailbox->network_must_stop = false;
    free(self);
}
