/* Statistics of arrays. Nothing here allocates. */
#pragma once

#include <stddef.h>

/* NAN if there are no values; none may be NAN. It leaves the lower half before the upper. */
double stats_median(double *values, size_t count);

float stats_dot(const float *a, const float *b, size_t count);
/* About zero, not about the mean. Zero for a signal that is all zeros. */
float stats_skewness(const float *values, size_t count);
