/* The SQLite database, as its one writer holds it. For one thread at a time; calls may block. */
#pragma once

#include <limits.h>
#include <stdint.h>

#include "base/error.h"
#include "base/sample.h"

/* The origin of a run that `vitalsctl import` made. Its rows are real, but are no backlog. */
#define STORE_IMPORT_ORIGIN "import"

struct store_settings {
    char path[PATH_MAX];
    int keep_days;         /* 0 keeps everything */
    bool clock_needs_sync; /* else a clock that is not behind the rows is taken as right */
};

struct store_health {
    struct error trouble; /* why it cannot be written or read; empty when all is well */
    bool is_counted;      /* until then unsent_rows is not known */
    int64_t unsent_rows;  /* stored, and not yet accepted by the broker */
    int64_t waiting_rows; /* in memory, not yet stored */
    int64_t lost_rows;    /* there was no room for them to wait */
};

struct store;

/*
 * Creates the file if need be. Real and other rows never share one: a replay or a simulation is
 * refused a database of real rows, and real sensors set a database of other rows aside.
 *
 * Only a file that is not for this run gives NULL. One that is damaged or locked, or whose disk is
 * full or failing, gives a store that is not open, and store_recover() tries again.
 */
struct store *store_open(const struct store_settings *settings, enum origin origin,
                         struct error *error);
void store_close(struct store *store);

/* Open, and still the file that the settings name, and not found damaged. */
bool store_is_usable(const struct store *store);
/* Opens the file anew. One that is damaged is first set aside. */
bool store_recover(struct store *store, struct error *error);
/* Reads every page, and fails if one is damaged. */
bool store_check(struct store *store, struct error *error);
/* Call after a failure, so that damage is noticed. */
void store_note_failure(struct store *store, const struct error *error);
/* True once after a file was set aside, with words on why and where. */
bool store_take_notice(struct store *store, struct error *notice);
/* `beat` is called now and then during long work. */
void store_on_progress(struct store *store, int (*beat)(void *context), void *context);
