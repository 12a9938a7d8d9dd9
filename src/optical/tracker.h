/* A forward Bayesian filter: the probability of each pulse rate, from second to second. */
#pragma once

#include "optical/evidence.h"

struct tracker {
    float belief[RATE_BINS]; /* sums to 1 */
};

/* About a known rate, or with NAN knowing nothing. */
void tracker_start(struct tracker *tracker, double bpm);
/* A second passes, in which the rate moves by `drift_bpm`, give or take `wander_bpm`. */
void tracker_predict(struct tracker *tracker, double drift_bpm, double wander_bpm);
/* Both are natural logarithms. */
void tracker_observe(struct tracker *tracker, const float score[RATE_BINS],
                     const float prior[RATE_BINS]);

/* The belief picks the peak, and the latest score the place on it, which undoes the lag. */
double tracker_rate(const struct tracker *tracker, const float score[RATE_BINS]);
/* The probability of being within 5 bpm of that. */
double tracker_certainty(const struct tracker *tracker, double bpm);
