/* What one window says about each possible pulse rate, and about the movement. */
#pragma once

#include "dsp/spectrum.h"
#include "optical/canceller.h"

/* A bin for each whole rate from 30 to 220 a minute. */
#define SLOWEST_BPM 30
#define FASTEST_BPM 220
#define RATE_BINS (FASTEST_BPM - SLOWEST_BPM + 1)
/* Added before a logarithm is taken: how deep a trough is says nothing. */
#define POWER_FLOOR 0.3f
#define OVERTONE_FLOOR 0.1f

/* Spectra are of power, scaled to a mean of 1 over the rates. */
struct evidence {
    float raw[RATE_BINS];
    float window_residual[RATE_BINS]; /* cancelled by a fit to this window alone */
    float memory_residual[RATE_BINS]; /* by a fit to the last windows, which spares a crossing */
    float overtone[RATE_BINS];        /* that, at twice the rate */
    double window_left, memory_left;  /* the share of the light's energy that each fit leaves */
    double motion_g;                  /* rms */
    double stride_bpm;                /* the movement's fundamental, or 0 */
    double periodicity;               /* its autocorrelation, from 0 to 1 */
};

struct spectrum *evidence_spectrum_new(void);
/* Call once a second. With no `memory`, nothing is cancelled. False if the light is flat. */
bool evidence_gather(struct evidence *evidence, const struct motion_window *window,
                     struct spectrum *spectrum, struct canceller *memory);
