/* The `minutes` and `events` tables, which are also the broker's backlog. */
#pragma once

#include <stddef.h>

#include "monitor/event.h"
#include "monitor/minute.h"
#include "store/store.h"

#define EVENT_KEY_SIZE 40

/* In the order in which their backlogs go out. */
enum table {
    TABLE_EVENTS,
    TABLE_MINUTES,
    TABLE_COUNT,
};

extern const char *const table_names[TABLE_COUNT];

/* How a row came by its time. Zeros: it was given, as in a replay. */
struct time_mark {
    bool is_from_clock;
    bool is_doubtful;
    bool is_final;       /* it will never be redated, so its uptime is not worth its bytes */
    int64_t boot_unix_s; /* when the board booted, by that clock */
};

struct minute_record {
    struct minute minute;
    struct time_mark mark;
};

struct event_record {
    struct event event;
    struct time_mark mark;
    char key[EVENT_KEY_SIZE];
};

/* A row as read back. Its texts last only for the call that it is passed to. */
struct stored_row {
    int64_t id;
    int64_t run_id;
    int64_t unix_s;
    const char *key; /* no other row of any database has it */
    const char *origin;
    struct fields fields;
};

/* The columns but for id, run, time and key. They point into the record. */
struct fields event_record_fields(const struct event_record *record);

/* Each stores all of them, synced, or none. */
bool store_add_minutes(struct store *store, const struct minute_record *minutes, size_t count,
                       struct error *error);
bool store_add_events(struct store *store, const struct event_record *events, size_t count,
                      struct error *error);

struct row_sink {
    bool (*take)(void *context, const struct stored_row *row); /* false: out of memory */
    void *context;
};

/* These two leave imported rows out. Passes on the first `limit` after `after_id`, in order. */
bool store_read_backlog(struct store *store, enum table table, int64_t after_id, int limit,
                        struct row_sink sink, struct error *error);
bool store_count_backlog(struct store *store, enum table table, int64_t after_id, int64_t *count,
                         struct error *error);

/* The id up to which the broker has accepted the rows. */
bool store_get_sent(struct store *store, enum table table, int64_t *last_id, struct error *error);
bool store_set_sent(struct store *store, enum table table, int64_t last_id, struct error *error);
