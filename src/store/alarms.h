/* The `alarms` table: those that are raised now. */
#pragma once

#include "monitor/alarms.h"
#include "store/store.h"

struct saved_alarms {
    struct alarm_list list;
    bool wearer_is_down; /* since a fall that it tells of */
};

/* Replaces them all, synced, or none. */
bool store_save_alarms(struct store *store, const struct alarm_list *list, struct error *error);
/* Leaves out a row of an unknown kind. */
bool store_load_alarms(struct store *store, struct saved_alarms *saved, struct error *error);
/*
 * The same, if store_open() left the file closed. It writes nothing, so it works on a disk that is
 * full or read-only, and often on a damaged file.
 */
bool store_salvage_alarms(struct store *store, struct saved_alarms *saved, struct error *error);
