/*
 * Whether a tracked rate is a pulse at all. A tracker grows sure of itself on noise too, so this
 * asks what the light has shown at that rate, second after second.
 */
#pragma once

#include "optical/evidence.h"

/* Support is the logarithm of the odds, less what is needed. */
struct trust {
    double lasting, recent; /* mean support, over a long and a short time */
    double seconds;         /* that lie behind it */
    double bpm;             /* or NAN */
    double clear_s;         /* for which the rate has been steady, and unlike the movement */
};

/* From a rate that was sure a moment ago, or from NAN. */
struct trust trust_start(double bpm);
/* Call once a second. Returns the confidence, from 0 to 1; 0.5 is just enough. */
double trust_update(struct trust *trust, const struct evidence *evidence, double bpm,
                    double certainty);
