/*
 * All that the sensing, store and network threads share. Its lock is held only to copy, never
 * across I/O, so none of them can hold up another.
 */
#pragma once

#include <pthread.h>

#include "base/health.h"
#include "monitor/minute.h"
#include "monitor/vitals.h"
#include "mqtt/outbox.h"
#include "mqtt/topics.h"
#include "store/store.h"

#define MAILBOX_MINUTES 1440 /* a day without a store */
#define MAILBOX_LIVE_MESSAGES 32

/* A message that is not stored. */
struct live_message {
    enum topic_id topic;
    int64_t unix_s;
    union {
        struct vitals vitals;                       /* TOPIC_STATE */
        struct sensor_health sensors[SENSOR_COUNT]; /* TOPIC_HEALTH */
    };
};

struct mailbox {
    pthread_mutex_t lock;
    pthread_cond_t store_has_work;
    int network_has_work_fd;
    pthread_cond_t progressed; /* wakes the sensing thread, in a replay or at its end */

    /* From sensing to the store. A minute stays here until it is committed. */
    struct minute minutes[MAILBOX_MINUTES];
    struct store_health store; /* waiting_rows counts `minutes` */
    double store_failing_since_s;

    /* From sensing to the network. */
    struct live_message live[MAILBOX_LIVE_MESSAGES];
    size_t live_first, live_count;
    double live_taken_s;
    struct live_message last_health; /* for a new connection, if has_health */
    bool has_health;
    bool broker_is_away; /* false during the first attempt, for which messages wait */

    /* The network asks for rows, the store offers those after sent_id, the network moves it on. */
    bool rows_wanted;
    struct outbox offered;
    int64_t sent_id;
    int64_t counted_after_id; /* the sent_id for which store.unsent_rows holds */

    bool finishing; /* nothing more will be posted */
    bool network_must_stop, store_must_stop;
};

struct mailbox *mailbox_new(struct error *error);
void mailbox_free(struct mailbox *mailbox);
void mailbox_lock(struct mailbox *mailbox);
void mailbox_unlock(struct mailbox *mailbox);

/* The rest need the lock. */
void mailbox_wake_network(struct mailbox *mailbox);
/* When it is full the oldest message goes. */
void mailbox_push_live(struct mailbox *mailbox, const struct live_message *message);
/* There must be one. */
struct live_message mailbox_pop_live(struct mailbox *mailbox);
