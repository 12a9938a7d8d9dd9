/*
 * The store thread's work. Each job is called with the mailbox's lock, lets go of it around its
 * I/O, and can be repeated after a failure.
 */
#pragma once

#include "daemon/mailbox.h"

/* Set the first two, and leave the rest zero. */
struct store_jobs {
    struct mailbox *mailbox;
    struct store *store;
    int64_t saved_sent_ids[TABLE_COUNT];
    int64_t minutes_until_retention;
    bool is_retention_due;
    int64_t boot_unix_s;   /* by the clock, so it changes with each step */
    double steady_since_s; /* monotonic */
};

/* Opens the file anew if need be, checks it, and counts its backlog. The others need this done. */
bool store_jobs_survey(struct store_jobs *jobs, struct error *error);

bool store_jobs_must_write(const struct store_jobs *jobs);
bool store_jobs_write(struct store_jobs *jobs, struct error *error);

bool store_jobs_must_read(const struct store_jobs *jobs);
bool store_jobs_read(struct store_jobs *jobs, struct error *error);
