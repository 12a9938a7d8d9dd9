/* Beats in the wave's last seconds: peaks of the slope, on which two wavelengths agree. */
#pragma once

#include "optical/wave.h"

/* What is low-passed at 5 Hz has fewer peaks than this. */
#define BEATS_MAX 96

struct beat {
    double time_s; /* where the slope rises through half of the peak */
    float slope;   /* at the peak */
    size_t index;  /* of the peak, among the trace's slopes */
    bool spoilt;   /* too steep to be a beat, or missing in the other wavelength */
};

/* Every upstroke in one channel: those that may be beats. */
struct upstrokes {
    struct beat items[BEATS_MAX];
    size_t count;
    float level; /* the slope of a usual beat */
};

struct beat_search {
    struct upstrokes channels[WAVE_CHANNELS];
    const struct wave *wave;
    double start_s, end_s; /* the window */
};

struct beats {
    struct beat items[BEATS_MAX];
    size_t count;
    bool paired;             /* the second wavelength confirms them */
    float steepest_rejected; /* of the upstrokes that were too weak */
};

void beat_search_prepare(struct beat_search *search, const struct wave *wave);
/* Whether the main channel has an upstroke that steep within `reach_s` of the time. */
bool beat_search_has_upstroke(const struct beat_search *search, double slope, double time_s,
                              double reach_s);
/* The upstrokes that reach `share` of the level and are the steepest within `gap_s`. */
void beats_find(const struct beat_search *search, double share, double gap_s, struct beats *beats);

/* The mean correlation of each beat's slope with the sum of the others. */
double beats_likeness(const struct beats *beats, const struct wave *wave);
/* The median rise of y in a beat, which is the share by which the light falls. NAN if none. */
double beats_height(const struct beats *beats, const struct wave *wave);
