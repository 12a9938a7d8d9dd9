/*
 * Looks back over the stored minutes: works out the days, and makes `history` and `rhythm`. The
 * store thread takes a step whenever it has nothing to write; none reads over a week of minutes.
 */
#pragma once

#include "daemon/mailbox.h"
#include "os/trouble_log.h"

/* In order of precedence. */
enum review_task {
    REVIEW_HISTORY,
    REVIEW_PLAN,
    REVIEW_DAYS,
    REVIEW_RHYTHM,
    REVIEW_TASKS,
};

/* Set the first three, and leave the rest zero. */
struct review {
    struct mailbox *mailbox;
    struct store *store;
    const char *origin;
    struct review_request request;
    struct rhythm_settings settings;
    int today;
    bool has_broker, has_new_days;
    bool is_wanted[REVIEW_TASKS];
    bool has_failed[REVIEW_TASKS]; /* so it is wanted again at the next request */
    struct trouble_log log;
};

/* Call with the mailbox's lock, which it lets go of around its work. False: it had none. */
bool review_step(struct review *review);
