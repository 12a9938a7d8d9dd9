/* The period of the pulse, from the autocorrelation of its slope. It guides the choice of beats. */
#pragma once

#include "optical/wave.h"

#define PERIOD_RATE_HZ 25
#define PERIOD_LAGS 57 /* to 2.2 s, and a neighbour */
/* A period within this share of the last one continues it. */
#define PERIOD_TRACKING_SHARE 0.15

/* All zeros is a fresh start. */
struct period_finder {
    bool primed;
    float now[PERIOD_LAGS], smoothed[PERIOD_LAGS];
    float skewness; /* of the slope: a pulse rises faster than it falls, and noise does not */
};

/* Call once a second. */
void period_update(struct period_finder *finder, const struct wave *wave);
/* In seconds, or NAN if nothing repeats. `tracked_s` is the last period, or NAN. */
double period_choose(const struct period_finder *finder, double tracked_s);
/* This window's autocorrelation at about that period. */
double period_strength(const struct period_finder *finder, double period_s);
