/* Signal quality while recording: a panel on a terminal, and elsewhere only what goes wrong. */
#pragma once

#include "ctl/live.h"
#include "monitor/vitals.h"

/* Ready when zeroed. */
struct record_display {
    int drawn_lines;
    double drawn_s;
    char told[SENSOR_COUNT][SENSOR_DETAIL_SIZE];
};

/* Skips its turn if standard error is not ready, so that a stopped terminal holds nothing up. */
void record_display_update(struct record_display *display, const char *title,
                           const struct live_second *second, const struct vitals *vitals);
/* Each sensor's samples, rate and losses. */
void record_display_finish(const struct live_second *second);
