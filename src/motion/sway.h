/* How a steady vector, gravity or the earth's field, has swayed in the sensor's frame. */
#pragma once

#include <stdbool.h>

#include "base/sample.h"
#include "dsp/biquad.h"
#include "dsp/ring.h"

#define SWAY_HZ 5
#define SWAY_WINDOW_S 32
#define SWAY_SAMPLES ((size_t)SWAY_WINDOW_S * SWAY_HZ)
/* A turn moves a vector across itself, which leaves two directions. */
#define SWAY_CHANNELS 2

struct sway_axis {
    struct biquad lowpass, highpass;
    double smooth, course, mean;
    struct ring values;
    float storage[RING_STORAGE(SWAY_SAMPLES)];
};

/* It points into itself, so it cannot be copied. */
struct sway {
    struct sway_axis axes[AXES];
    struct ring moving; /* 1 or 0, beside the values */
    float moving_storage[RING_STORAGE(SWAY_SAMPLES)];
    int cells_per_sample, phase;
    bool moved;
};

/* The rate is a multiple of SWAY_HZ. */
void sway_start(struct sway *sway, int rate_hz, const float first[AXES]);
void sway_push(struct sway *sway, const float vector[AXES], bool moving);

static inline size_t sway_count(const struct sway *sway)
{
    return sway->moving.count;
}

double sway_moving_share(const struct sway *sway);
/* The last `count` samples, in the two directions across the vector as it now lies. */
void sway_across(const struct sway *sway, size_t count, float across[SWAY_CHANNELS][SWAY_SAMPLES]);
