/* The strength of the chest's vibration over the last seconds, by axis and by band. */
#pragma once

#include "dsp/ring.h"
#include "motion/gate.h"

#define VIBRATION_BANDS 2
#define VIBRATION_CHANNELS (VIBRATION_BANDS * AXES)
#define VIBRATION_HZ 50
#define VIBRATION_WINDOW_S 8
#define VIBRATION_SAMPLES ((size_t)VIBRATION_WINDOW_S * VIBRATION_HZ)

struct vibration_channel {
    struct biquad band[2], smoothing, detrending;
    float level_g;        /* the mean strength */
    struct ring envelope; /* the strength about that mean; 0 while the wearer moves */
    float storage[RING_STORAGE(VIBRATION_SAMPLES)];
};

/* It points into itself, so it cannot be copied. */
struct vibration {
    struct vibration_channel channels[VIBRATION_CHANNELS];
    struct ring moving; /* 1 or 0, beside the envelopes */
    float moving_storage[RING_STORAGE(VIBRATION_SAMPLES)];
    int phase, calm_cells;
};

void vibration_start(struct vibration *vibration);
/* Call at CHEST_GRID_HZ. */
void vibration_push(struct vibration *vibration, const struct gated *gated);

static inline size_t vibration_count(const struct vibration *vibration)
{
    return vibration->moving.count;
}

static inline const float *vibration_envelope(const struct vibration *vibration, int channel)
{
    return ring_latest(&vibration->channels[channel].envelope, vibration_count(vibration));
}

double vibration_moving_share(const struct vibration *vibration);
