/* The SQLite database, as its one writer holds it. For one thread at a time; calls may block. */
#pragma once

#include <limits.h>
#include <stdint.h>

#include "base/error.h"
#include "base/sample.h"

struct store_settings {
    char path[PATH_MAX];
};

struct store_health {
    struct error trouble; /* why it cannot be written or read; empty when all is well */
    int64_t unsent_rows;  /* stored, and not yet accepted by the broker */
    int64_t waiting_rows; /* in memory, not yet stored */
    int64_t lost_rows;    /* there was no room for them to wait */
};

struct store;

/*
 * Creates the file if need be. Real and other rows never share one: a replay or a simulation is
 * refused a database of real rows, and real sensors set a database of other rows aside.
 */
struct store *store_open(const struct store_settings *settings, enum origin origin,
                         struct error *error);
void store_close(struct store *store);
