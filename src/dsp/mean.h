/* A running mean that skips missing values. It starts as zeros. */
#pragma once

#include <math.h>

struct mean {
    double sum;
    int count;
};

static inline void mean_add(struct mean *mean, double value)
{
    if (!isnan(value)) {
        mean->sum += value;
        mean->count++;
    }
}

/* NAN if there were no values. */
static inline double mean_of(struct mean mean)
{
    return mean.count ? mean.sum / mean.count : NAN;
}
