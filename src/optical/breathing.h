/* Breathing from the pulse wave: each breath moves its level, its height and its beats' timing. */
#pragma once

#include "base/reading.h"
#include "optical/pulse.h"

/* 4 to 48 a minute, by halves. */
#define BREATHING_BINS 89
#define BREATHING_MAX_BEATS 128

enum breathing_sign {
    BREATHING_LEVEL,
    BREATHING_HEIGHT,
    BREATHING_INTERVAL,
    BREATHING_SIGNS,
};

struct breathing_beat {
    double time_s;
    double signs[BREATHING_SIGNS];
};

/* All zeros is a fresh start, which each new stretch of the wave needs. */
struct breathing_finder {
    double unevenness;
    unsigned long long rises_taken;
    double level; /* y at the latest of them */
    struct breathing_beat beats[BREATHING_MAX_BEATS];
    size_t count;
    float spectrum[BREATHING_BINS]; /* fades with time */
    double unlikeness;              /* of the beats, as a measure of noise */
};

/*
 * Call once a second. `no_beats` is why the estimate's beats cannot be trusted, or REASON_NONE;
 * the estimate is read only then.
 */
struct reading breathing_update(struct breathing_finder *finder, const struct wave *wave,
                                const struct pulse_estimate *estimate, enum reason no_beats);
