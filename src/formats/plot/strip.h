/* Values over time in a fixed number of bins, which widen as the time grows. */
#pragma once

#include <stddef.h>

/* When they widen half are used, which is still one for each unit of the plot's width. */
#define STRIP_BINS 1288

struct strip_bin {
    float lowest, highest;
    double sum;
    unsigned count;
};

struct strip {
    double from_s, bin_s;
    size_t count;
    struct strip_bin bins[STRIP_BINS];
};

void strip_start(struct strip *strip, double from_s, double bin_s);
/* A NAN, or a time before the start, is ignored. */
void strip_add(struct strip *strip, double time_s, double value);
/* The range, without that share of the bins at each end. Both are NAN if it is empty. */
void strip_range(const struct strip *strip, double share, double *lowest, double *highest);
