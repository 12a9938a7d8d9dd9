/* Statistics of arrays. Nothing here allocates. */
#pragma once

#include <stddef.h>

/* Reorders the values, none of which may be NAN. NAN if there are none. */
double stats_median(double *values, size_t count);

float stats_dot(const float *a, const float *b, size_t count);
/* About zero, not about the mean. Zero for a signal that is all zeros. */
float stats_skewness(const float *values, size_t count);
