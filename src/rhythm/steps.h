/* The steps of rhythm_analyse(), in order. `scratch` has room for each minute and one more. */
#pragma once

#include "rhythm/rhythm.h"

/* A and B: the temperature's spline, MARK_WORN and MARK_UNWORN. False: out of memory. */
bool wear_mark(struct rhythm *rhythm);
/* D: MARK_BY_TILT, MARK_LYING_RAW and MARK_LYING. */
void lying_mark(struct rhythm *rhythm, void *scratch);
/* C and E of the patent: MARK_QUIET. */
void plateau_mark(struct rhythm *rhythm, double *scratch);
/* E of the robust method: each day's quartiles and limit, then MARK_QUIET from the limits. */
void quiet_set_limits(struct rhythm *rhythm, double *scratch);
void quiet_mark(struct rhythm *rhythm, void *scratch);
/* Raises the limit of the well-recorded days without rest. False if there are none. */
bool quiet_relax_limits(struct rhythm *rhythm);
/* F: the rest periods and MARK_REST. */
void rests_find(struct rhythm *rhythm);
/* Part of F without tilt. MARK_REST must show the periods as first found. */
struct span edges_refine(const struct rhythm *rhythm, struct span rest);
/* G, over a span that stands for so many days. */
struct dichotomy dichotomy_of(const struct rhythm *rhythm, struct span span, int days,
                              double *scratch);
struct rhythm_night night_of(const struct rhythm *rhythm, const struct rhythm_day *day,
                             double *scratch);
struct circadian circadian_of(const struct rhythm *rhythm);

/* Step C in place, on one block of up to ABERRANT_BLOCK counts. */
#define ABERRANT_BLOCK 31
void plateau_zero_aberrant(double *counts, int count);
