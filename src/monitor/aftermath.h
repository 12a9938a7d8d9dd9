/* The events of a fall: the fall itself, then that the wearer is still down or is up again. */
#pragma once

#include "monitor/event.h"
#include "monitor/vitals.h"
#include "motion/fall.h"

struct mean {
    double sum, count;
};

/* Ready when zeroed. */
struct aftermath {
    bool is_down;
    bool is_resumed; /* the fall was in an earlier run, and down_s counts from this one */
    double down_s, next_report_s, upright_s;
    struct mean pulse, breathing; /* since the fall */
};

/* Returns false if this is only another bounce of the last fall. */
bool aftermath_begin(struct aftermath *aftermath, const struct fall_settings *settings,
                     const struct fall *fall, struct events *events);
/* Takes up a fall of an earlier run, unless there has been another. */
void aftermath_resume(struct aftermath *aftermath, const struct fall_settings *settings);
/* Call in each later second. */
void aftermath_update(struct aftermath *aftermath, const struct fall_settings *settings,
                      const struct vitals *vitals, struct events *events);
