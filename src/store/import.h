/* Rows from elsewhere, added to the database in one transaction. It works beside the daemon. */
#pragma once

#include "base/field.h"
#include "store/store.h"

struct import_counts {
    int64_t minutes, events;             /* added */
    int64_t known_minutes, known_events; /* left as they were stored */
};

struct store_import;

struct store_import *store_import_begin(const struct store_settings *settings, struct error *error);
/* A minute is added only if the database has none of that time. Every call has the same columns. */
bool store_import_minute(struct store_import *import, int64_t unix_s, const struct fields *fields,
                         struct error *error);
/* An event is added only if the database has none of that time, kind and subject. */
bool store_import_event(struct store_import *import, int64_t unix_s, const struct fields *fields,
                        struct error *error);
/* Keeps all if `ok`, else nothing, and frees the import. Returns whether all was kept. */
bool store_import_end(struct store_import *import, bool ok, struct import_counts *counts,
                      struct error *error);
