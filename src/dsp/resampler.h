/*
 * Brings unevenly timed samples onto a grid: cell k runs from (k - 1) / rate to k / rate. Its value
 * is the mean of the straight lines between the samples, which interpolates slow input and
 * averages fast input. The caller decides what a gap is, and starts again after one.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#define RESAMPLER_MAX_CHANNELS 4

struct resampler {
    double rate_hz;
    size_t channels;
    /* Places are in cells. They are doubles, which count cells exactly for ages. */
    double place, target_place, cell_end, covered;
    float value[RESAMPLER_MAX_CHANNELS], target[RESAMPLER_MAX_CHANNELS];
    double area[RESAMPLER_MAX_CHANNELS];
};

void resampler_start(struct resampler *resampler, double rate_hz, size_t channels, double time_s,
                     const float *values);
/* Times must rise. Call resampler_next() until it returns false before pushing again. */
void resampler_push(struct resampler *resampler, double time_s, const float *values);
/* Gives the next whole cell and the time of its middle. */
bool resampler_next(struct resampler *resampler, double *time_s, float *values);
