/* What the `history` topic holds: the last 24 hours in means, and the daily I<O. No I/O. */
#pragma once

#include <jansson.h>

#include "monitor/minute.h"

#define HISTORY_STEP_S 300
#define HISTORY_STEPS 288
#define HISTORY_SIGNALS 6
#define HISTORY_DAYS 60

/* Set the first two, and leave the sums zero. */
struct history {
    int64_t start_unix_s;
    int today; /* a date of rhythm/calendar.h */
    struct history_sum {
        float weighted, seconds;
    } sums[HISTORY_SIGNALS][HISTORY_STEPS];
    double daily_io[HISTORY_DAYS]; /* from yesterday back; NAN for a day without */
};

/* The minute must lie in the 24 hours. */
void history_add(struct history *history, const struct minute *minute);
/* Adds the topic's keys, but for `time` and `origin`. */
void history_describe(const struct history *history, json_t *payload);
