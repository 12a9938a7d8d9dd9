/* The `minutes` table, which is also the broker's backlog. Its columns are minute_describe()'s. */
#pragma once

#include <stddef.h>

#include "monitor/minute.h"
#include "store/store.h"

/* A row as read back. Its texts last only for the call that it is passed to. */
struct stored_row {
    int64_t id;
    int64_t run_id;
    int64_t unix_s;
    const char *key; /* no other row of any database has it */
    const char *origin;
    struct fields fields;
};

/* Stores all of them, synced, or none. */
bool store_add_minutes(struct store *store, const struct minute *minutes, size_t count,
                       struct error *error);
/* Passes `take` the first `limit` rows after `after_id`, in order, until it returns false. */
bool store_read_minutes(struct store *store, int64_t after_id, int limit,
                        bool (*take)(void *context, const struct stored_row *row), void *context,
                        struct error *error);
/* Needs no scan. Rows deleted from between the first and the last are still counted. */
bool store_count_minutes(struct store *store, int64_t after_id, int64_t *count,
                         struct error *error);

/* The id up to which the broker has accepted them. */
bool store_get_minutes_sent(struct store *store, int64_t *last_id, struct error *error);
bool store_set_minutes_sent(struct store *store, int64_t last_id, struct error *error);
