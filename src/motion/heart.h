/* The heart's rate, from the period of the chest's vibration. */
#pragma once

#include "base/reading.h"
#include "motion/vibration.h"

/* Rates in equal ratios, about 1% apart. */
#define HEART_RATES 200

struct heart {
    float periods[HEART_RATES]; /* in samples of the vibration */
    float belief[HEART_RATES];  /* the probability of each rate */
    size_t best;                /* the likeliest of them */
    double lasting_fit;         /* how well it has fitted over the last seconds */
    double long_fit;            /* the same for whichever was likeliest, over a quarter minute */
    int keeping_s;              /* it is easier to keep a rate than to find one, for this long */
};

void heart_start(struct heart *heart);
/* Call once a second. The fit is a mean autocorrelation; that of noise stays under 0.3. */
struct reading heart_update(struct heart *heart, const struct vibration *vibration,
                            double least_fit);
/* In place of an update, when the vibration is of no use. */
void heart_coast(struct heart *heart);
