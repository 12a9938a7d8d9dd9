/* Power at evenly spaced frequencies, of series whose samples may be unevenly timed. */
#pragma once

#include <stddef.h>

#define PERIODOGRAM_MAX_SAMPLES 160

struct periodogram {
    const float *times_s; /* near zero, for precision */
    size_t samples;
    double first_hz, step_hz;
    size_t bins;
};

/* Fills power[i], which has `bins` places, from series[i]. A sine of height 1 gives 1. */
void periodogram_take(const struct periodogram *plan, size_t series_count,
                      const float *const *series, float *const *power);

/* The bins within some reach of one. */
struct band {
    float power;
    float centre; /* of its power, in bins */
};

struct band periodogram_band(const float *power, size_t bins, size_t middle, size_t reach);
size_t periodogram_highest(const float *power, size_t bins);
