#include "daemon/live_sender.h"

#include <math.h>
#include <stdlib.h>

#include "os/timeline.h"

#define MAX_UNANSWERED_OF_A_TOPIC 3

static bool has_room(const struct link *link, enum topic_id topic)
{
    return connection_has_room(link->connection) &&
           connection_unanswered(link->connection, topic) < MAX_UNANSWERED_OF_A_TOPIC;
}

static void publish(struct link *link, enum topic_id topic, char *payload)
{
    connection_publish(link->connection, topic, payload, 0);
    free(payload);
}

/* When the first in the queue may go: INFINITY if there is none, or no room for it. */
static double first_due_s(const struct mailbox *mailbox, const struct link *link)
{
    const struct live_message *first = &mailbox->live[mailbox->live_first];

    if (mailbox->live_count == 0 || !has_room(link, first->topic))
        return INFINITY;
    bool awaits_commit = first->topic == TOPIC_ALARMS && !mailbox->store_trouble.text[0] &&
                         first->alarms.edition > mailbox->alarms_saved;

    return awaits_commit ? first->alarms.posted_s + COMMIT_WAIT_S : 0;
}

/* `due_s` gets when to try again. */
static bool take_live(struct mailbox *mailbox, const struct link *link,
                      struct live_message *message, double *due_s)
{
    double now_s = monotonic_now_s();

    mailbox_lock(mailbox);
    *due_s = first_due_s(mailbox, link);
    bool is_due = *due_s <= now_s;

    if (is_due) {
        *message = mailbox_pop_live(mailbox);
        mailbox->live_taken_s = now_s;
        if (mailbox->live_count == 0)
            pthread_cond_broadcast(&mailbox->progressed);
    }
    mailbox_unlock(mailbox);
    return is_due;
}

/* Not while the queue holds an older one, which would then be the one retained. */
static bool take_due(struct mailbox *mailbox, enum topic_id topic)
{
    mailbox_lock(mailbox);
    bool is_due = mailbox->is_due[topic];

    for (size_t i = 0; is_due && i < mailbox->live_count; i++)
        is_due = mailbox->live[(mailbox->live_first + i) % MAILBOX_LIVE_MESSAGES].topic != topic;
    if (is_due) {
        mailbox->is_due[topic] = false;
        pthread_cond_broadcast(&mailbox->progressed);
    }
    mailbox_unlock(mailbox);
    return is_due;
}

static void send_due(struct mailbox *mailbox, struct link *link)
{
    for (enum topic_id topic = 0; topic < TOPIC_COUNT; topic++) {
        if (!topics[topic].retained || !has_room(link, topic) || !take_due(mailbox, topic))
            continue;
        if (topic == TOPIC_STATUS)
            connection_publish(link->connection, topic, STATUS_ONLINE, 0);
        else
            publish(link, topic, mailbox_latest_payload(mailbox, link->client, topic));
    }
}

double live_sender_turn(struct mailbox *mailbox, struct link *link)
{
    struct live_message message;
    double due_s = 0;

    /* At most so many, to give the socket and the backlog their turn. */
    for (int i = 0; i < MAILBOX_LIVE_MESSAGES && take_live(mailbox, link, &message, &due_s); i++)
        publish(link, message.topic, mailbox_payload(mailbox, link->client, &message));
    send_due(mailbox, link);
    return due_s;
}

void live_sender_repeat_retained(struct mailbox *mailbox)
{
    for (enum topic_id topic = 0; topic < TOPIC_COUNT; topic++)
        mailbox->is_due[topic] |=
            topics[topic].retained && (mailbox->has_latest[topic] || mailbox->documents[topic]);
}
