/* An unbroken stretch of the pulse wave, y = -ln(light), on an even grid. It rises with a beat. */
#pragma once

#include <stdbool.h>

#include "dsp/biquad.h"
#include "dsp/resampler.h"
#include "dsp/ring.h"

#define WAVE_GRID_HZ 100
#define WAVE_SLOPE_HZ 50 /* ample for what a 5 Hz low-pass leaves */
#define WAVE_WINDOW_S 8
/* Slopes are kept for longer than the window, to tell a first beat from an earlier one's echo. */
#define WAVE_SLOPES ((size_t)(WAVE_WINDOW_S + 1) * WAVE_SLOPE_HZ)
#define WAVE_STEPS ((size_t)8 * WAVE_GRID_HZ)

enum wave_channel {
    WAVE_MAIN,   /* infrared, or the best there is */
    WAVE_SECOND, /* red, or another wavelength to check the first against */
    WAVE_CHANNELS,
};

struct wave_trace {
    struct ring steps;  /* first differences of y, at WAVE_GRID_HZ */
    struct ring slopes; /* of y, per second, band-passed, at WAVE_SLOPE_HZ */
    struct biquad lowpass[2], highpass;
    float light, recent_step;
    float step_storage[RING_STORAGE(WAVE_STEPS)], slope_storage[RING_STORAGE(WAVE_SLOPES)];
};

/* It points into itself, so it cannot be copied. */
struct wave {
    size_t channels; /* 0: there is no stretch */
    bool has_level;  /* if not, the light was recorded about zero, and y is just its negative */
    unsigned long long step_count;
    double slope_time_s; /* of the latest slope */
    double mask_until_s;
    struct resampler resampler;
    struct wave_trace traces[WAVE_CHANNELS];
    struct ring rises;  /* the main slopes before the high-pass: their sums are heights of y */
    struct ring shifts; /* of mean y, from each second to the next */
    float second_sum, last_second_sum;
    float rise_storage[RING_STORAGE(WAVE_SLOPES)], shift_storage[RING_STORAGE(WAVE_WINDOW_S)];
};

void wave_start(struct wave *wave, size_t channels, bool has_level, double time_s,
                const float *light);
void wave_stop(struct wave *wave);
/* With a level, light must be above zero. */
void wave_push(struct wave *wave, double time_s, const float *light);
/* Until then the light steps for a known cause, and y keeps its course. */
void wave_mask_until(struct wave *wave, double time_s);

double wave_seconds(const struct wave *wave);
/* The most that the light's level has moved in a second of the window, as a share of itself. */
double wave_largest_shift(const struct wave *wave);
