/* Sends one table's backlog, a batch at a time. For the network thread. */
#pragma once

#include "daemon/mailbox.h"
#include "mqtt/link.h"

/* Set the first four, and leave the rest zero. */
struct backlog_sender {
    struct mailbox *mailbox;
    struct link *link;
    enum table table;
    enum topic_id topic;
    struct outbox outbox; /* a message's tag is its row's id */
    unsigned edition;
    double next_batch_s;
    struct backoff refusal_backoff;
};

/* Returns when it next has something to do, if nothing wakes the thread before. */
double backlog_sender_turn(struct backlog_sender *sender);
/* The connection has ended. What was not accepted will be read from the store anew. */
void backlog_sender_pause(struct backlog_sender *sender);
