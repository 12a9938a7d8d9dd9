/* The `alarms` table: those that are raised now. */
#pragma once

#include "monitor/alarms.h"
#include "store/store.h"

/* Replaces them all, synced, or none. */
bool store_save_alarms(struct store *store, const struct alarm_list *list, struct error *error);
/* Leaves out a row of an unknown kind. */
bool store_load_alarms(struct store *store, struct alarm_list *list, struct error *error);
