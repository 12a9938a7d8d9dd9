/* Changes to rows that are already stored: redating, and retention. */
#pragma once

#include "store/rows.h"

/* An event's time is left alone if it is no further off: two starts round the clock differently. */
#define REDATE_SLACK_S 2

/* The clock has been set or confirmed, so this boot's doubtful rows can be dated from it. */
struct redating {
    int64_t now_unix_s;
    struct time_mark mark; /* of the clock as it is now */
    bool takes_whole_run;  /* this run's other rows too: their clock was trusted in error */
};

/* Rows whose time changes are put back in the backlog. All or nothing. */
bool store_redate(struct store *store, const struct redating *redating, bool *has_moved_rows,
                  struct error *error);
/* The time of the last minute stored without doubt; 0 if there is none. */
bool store_newest_trusted(struct store *store, int64_t *unix_s, struct error *error);

struct retention {
    int keep_days;
    bool spares_unsent;
    int64_t now_unix_s;
    bool now_is_doubtful;
};

/* Deletes a limited number of old rows, so that it never takes long. */
bool store_delete_old(struct store *store, const struct retention *retention, struct error *error);
