/* How likely each rate is by one second's evidence, in natural logarithms. */
#pragma once

#include "optical/evidence.h"
#include "optical/motion_settings.h"

void score_spectra(const struct evidence *evidence, float score[RATE_BINS]);
/* Adds the comb: soft teeth on the multiples of the stride rate. */
void score_comb(const struct evidence *evidence, const struct activity_profile *profile,
                float score[RATE_BINS]);
/* What is to be expected before looking. `effort` is the root of the acceleration in g. */
void score_prior(const struct activity_profile *profile, double effort, float prior[RATE_BINS]);

/* From 0 to 1: how well a rhythm of the movement could pass for that rate. */
double likeness_to_movement(const struct evidence *evidence, double bpm);
