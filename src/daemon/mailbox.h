/*
 * All that the daemon's threads share. Its lock is held only to copy, never across I/O, so none of
 * them can hold up another.
 */
#pragma once

#include <pthread.h>

#include "mqtt/command.h"
#include "mqtt/outbox.h"
#include "mqtt/payloads.h"
#include "mqtt/topics.h"
#include "store/alarms.h"
#include "store/upkeep.h"

#define MAILBOX_MINUTES 1440 /* a day without a store */
#define MAILBOX_EVENTS 256
#define MAILBOX_LIVE_MESSAGES 32
#define MAILBOX_COMMANDS 32
/* An event or an alarm waits this long for its commit, so that as a rule what was heard is kept. */
#define COMMIT_WAIT_S 0.2
/* No thread waits for longer than this, so that one which is stuck can be told from one at rest. */
#define HEARTBEAT_S 2.0

enum worker {
    WORKER_SENSING,
    WORKER_STORE,
    WORKER_NETWORK,
    WORKER_COUNT,
};

struct posted_alarms {
    struct alarm_list list;
    int64_t edition; /* rises with each list that is to be saved */
    double posted_s;
};

/* The minutes up to this time have been posted. */
struct review_request {
    int64_t unix_s;
    bool is_last; /* the recording or the duration has run out */
};

/* A message that is not stored. */
struct live_message {
    enum topic_id topic;
    int64_t unix_s;
    bool time_is_doubtful;
    union {
        struct vitals vitals;         /* TOPIC_STATE */
        struct sensing_health health; /* TOPIC_HEALTH */
        struct posted_alarms alarms;  /* TOPIC_ALARMS */
    };
};

struct recent_event {
    struct event_record record;
    double posted_s;
    int64_t published_unix_s;      /* the time that it had then */
    bool is_answered, is_accepted; /* one that was refused is left to the backlog */
};

/* The network asks for a table's rows, the store offers those after sent_id, and it moves on. */
struct backlog {
    bool is_wanted;
    struct outbox offered;
    int64_t sent_id;
    int64_t unsent;
    unsigned edition; /* changes when the store moves sent_id, which voids a batch under way */
};

struct mailbox {
    pthread_mutex_t lock;
    pthread_cond_t store_has_work;
    int network_has_work_fd;
    pthread_cond_t progressed; /* wakes the sensing thread, in a replay or at its end */
    double alive_s[WORKER_COUNT];
    double store_excused_until_s; /* from beating */

    /* The sensing thread's latest second, by which the others date their events. */
    int64_t now_unix_s;
    struct time_mark now_mark;
    bool has_time;

    /* To the store. A minute stays here until it is committed. */
    struct minute_record minutes[MAILBOX_MINUTES];
    size_t minute_count;
    struct redating redating;
    bool must_redate;
    int keep_days;
    bool has_broker;
    struct rhythm_settings rhythm_settings;
    struct review_request review;
    bool review_is_asked;

    /* From the store. */
    bool store_is_surveyed;        /* checked, and its backlog counted */
    int64_t newest_trusted_unix_s; /* set before the threads start */
    struct error store_trouble;
    double store_failing_since_s;
    int64_t lost_rows;
    bool review_is_under_way;
    double daily_io[ALARM_RHYTHM_DAYS];
    bool has_daily_io;
    struct saved_alarms earlier_alarms; /* as the last run left them */
    bool has_earlier_alarms;
    int64_t alarms_saved; /* an edition */

    /* To both: a ring of the latest events. They are numbered from 0, and stored in order. */
    struct recent_event events[MAILBOX_EVENTS];
    int64_t events_posted, events_stored;
    uint64_t event_token; /* random, for their keys */

    /* To the network. */
    struct live_message live[MAILBOX_LIVE_MESSAGES];
    size_t live_first, live_count;
    double live_taken_s;
    struct live_message latest[TOPIC_COUNT]; /* for a new connection, and for `vitalsctl status` */
    bool has_latest[TOPIC_COUNT];
    char *documents[TOPIC_COUNT]; /* the latest payload of the topics that the store makes */
    bool is_due[TOPIC_COUNT];     /* the latest is to be published, though not in the queue */
    struct backlog backlogs[TABLE_COUNT];

    /* From the network. */
    bool broker_is_away; /* false during the first attempt, for which messages wait */
    bool broker_is_connected;
    struct error broker_trouble;                      /* also a refusal while connected */
    struct remote_command commands[MAILBOX_COMMANDS]; /* oldest first */
    size_t command_count;
    struct command_counts command_counts;

    bool finishing; /* nothing more will be posted */
    bool network_must_stop, store_must_stop;
};

struct mailbox *mailbox_new(struct error *error);
void mailbox_free(struct mailbox *mailbox);
void mailbox_lock(struct mailbox *mailbox);
void mailbox_unlock(struct mailbox *mailbox);

/* These three take the lock. The first returns false if there is no such message yet. */
bool mailbox_copy_latest(struct mailbox *mailbox, enum topic_id topic,
                         struct live_message *message);
char *mailbox_payload(struct mailbox *mailbox, const struct mqtt_client *client,
                      const struct live_message *message);
/* The topic's payload as it would be published now; NULL before the first. */
char *mailbox_latest_payload(struct mailbox *mailbox, const struct mqtt_client *client,
                             enum topic_id topic);

/* The rest need the lock. */
void mailbox_beat(struct mailbox *mailbox, enum worker worker);
void mailbox_wake_network(struct mailbox *mailbox);
struct store_health mailbox_store_health(const struct mailbox *mailbox);

/* Takes over the payload. */
void mailbox_put_document(struct mailbox *mailbox, enum topic_id topic, char *payload);
/* 0 if none is to be saved. */
int64_t mailbox_alarms_edition(const struct mailbox *mailbox);

/* When it is full the oldest message goes. */
void mailbox_push_live(struct mailbox *mailbox, const struct live_message *message);
/* There must be one. */
struct live_message mailbox_pop_live(struct mailbox *mailbox);

/* Dates it by the latest second. When the ring is full the oldest event goes, stored or not. */
void mailbox_push_event(struct mailbox *mailbox, const struct event *event);
/* The number of the oldest event that is still in the ring. */
int64_t mailbox_first_event(const struct mailbox *mailbox);
/* The number of the event with that key, or -1. */
int64_t mailbox_find_event(struct mailbox *mailbox, const char *key);
/* NULL unless it is in the ring. */
struct recent_event *mailbox_event(struct mailbox *mailbox, int64_t number);
