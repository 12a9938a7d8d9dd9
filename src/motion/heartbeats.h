/* Finds each beat in the chest's vibration, once their period is roughly known. */
#pragma once

#include "motion/vibration.h"

struct heartbeats {
    double bpm;          /* from the first beat to the last; with too few, all here is 0 */
    double span_share;   /* how much of the window they cover */
    double recent_share; /* the height of the latest beats over that of the usual one */
    double midway_share; /* the same for what lies halfway between the beats */
    double balance;      /* the mean height of every other beat over that of the rest, up to 1 */
};

/* A channel's weight says how clearly it shows the period. */
struct heartbeats heartbeats_find(const struct vibration *vibration,
                                  const float weights[VIBRATION_CHANNELS], double period_s);
