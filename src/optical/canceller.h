/* Takes out of the light what the acceleration, at several delays, can explain: ridge regression.
 */
#pragma once

#include "optical/motion_window.h"

#define CANCELLER_TAPS 7
#define CANCELLER_TERMS ((size_t)AXES * CANCELLER_TAPS)

/* The normal equations. All zeros has seen nothing. */
struct canceller {
    double products[CANCELLER_TERMS][CANCELLER_TERMS]; /* the lower triangle */
    double with_light[WAVE_CHANNELS][CANCELLER_TERMS];
};

void canceller_measure(struct canceller *canceller, const struct motion_window *window);
/* Keeps that share of what `memory` has seen, and adds `latest`. */
void canceller_remember(struct canceller *memory, double kept_share,
                        const struct canceller *latest);
/* `ridge` is a share of the acceleration's energy. */
void canceller_apply(const struct canceller *canceller, double ridge,
                     const struct motion_window *window, float residuals[][MOTION_WINDOW]);
