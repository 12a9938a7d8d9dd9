/* How alike signals are. They are taken about zero, so high-pass them first. */
#pragma once

#include <stddef.h>

struct peak {
    float place; /* in samples, and between them */
    float height;
};

/* From -1 to 1; zero if either signal is all zeros. */
float correlation_of(const float *a, const float *b, size_t count);

/*
 * Lags 0 to `lags` - 1, scaled to 1 at lag 0. Half of the loss of overlap is made up, which still
 * favours a period over its multiples. Summed directly: that beats an FFT up to some 100 lags.
 */
void correlation_by_lag(const float *values, size_t count, float *by_lag, size_t lags);

/* The top of the parabola through a local maximum and its two neighbours. */
struct peak peak_at(const float *values, size_t index);
/* The highest local maximum above zero from `first` to `last`, or zeros. Reads one past each. */
struct peak peak_highest(const float *values, size_t first, size_t last);
