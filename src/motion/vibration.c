#include "motion/vibration.h"

#include <math.h>

#include "dsp/stats.h"

#define CELLS_PER_SAMPLE (CHEST_GRID_HZ / VIBRATION_HZ)
/* A lower band favours half of a fast rate, a higher one twice a slow rate. */
#define SMOOTHING_HZ 3.3
#define DETRENDING_HZ 0.7
#define LEVEL_CELLS (2 * CHEST_GRID_HZ)
/* A jolt is cut to this many times the mean strength, or it would outweigh all the beats. */
#define MOST_LEVELS 8

/* The recoil of the body, and the sounds of the valves. */
static const double band_edges_hz[VIBRATION_BANDS + 1] = {4, 14, 40};

void vibration_start(struct vibration *vibration)
{
    for (int i = 0; i < VIBRATION_CHANNELS; i++) {
        struct vibration_channel *channel = &vibration->channels[i];
        const double *edges_hz = &band_edges_hz[i / AXES];

        channel->band[0] = biquad_highpass(edges_hz[0], CHEST_GRID_HZ, BUTTERWORTH_Q);
        channel->band[1] = biquad_lowpass(edges_hz[1], CHEST_GRID_HZ, BUTTERWORTH_Q);
        channel->smoothing = biquad_lowpass(SMOOTHING_HZ, CHEST_GRID_HZ, BUTTERWORTH_Q);
        channel->detrending = biquad_highpass(DETRENDING_HZ, VIBRATION_HZ, BUTTERWORTH_Q);
        channel->level_g = 0;
        channel->envelope = ring_over(channel->storage, VIBRATION_SAMPLES);
    }
    vibration->moving = ring_over(vibration->moving_storage, VIBRATION_SAMPLES);
    vibration->phase = vibration->calm_cells = 0;
}

/* While the wearer moves, the strength is taken as its mean, which leaves the filters calm. */
static float take_strength(struct vibration_channel *channel, float inner_g, bool moving,
                           int calm_cells)
{
    float strength_g =
        fabsf((float)biquad_step(&channel->band[1], biquad_step(&channel->band[0], inner_g)));
    float most_g = MOST_LEVELS * channel->level_g;

    if (moving)
        return channel->level_g;
    channel->level_g += (strength_g - channel->level_g) / (float)calm_cells + 1e-20f;
    return strength_g < most_g ? strength_g : most_g;
}

void vibration_push(struct vibration *vibration, const struct gated *gated)
{
    vibration->phase = (vibration->phase + 1) % CELLS_PER_SAMPLE;
    if (!gated->moving && vibration->calm_cells < LEVEL_CELLS)
        vibration->calm_cells++;
    for (int i = 0; i < VIBRATION_CHANNELS; i++) {
        struct vibration_channel *channel = &vibration->channels[i];
        float strength_g =
            take_strength(channel, gated->inner_g[i % AXES], gated->moving, vibration->calm_cells);
        double smooth_g = biquad_step(&channel->smoothing, strength_g - channel->level_g);

        if (vibration->phase)
            continue;

        double envelope_g = biquad_step(&channel->detrending, smooth_g);

        ring_push(&channel->envelope, gated->moving ? 0 : (float)envelope_g);
    }
    if (!vibration->phase)
        ring_push(&vibration->moving, gated->moving);
}

double vibration_moving_share(const struct vibration *vibration)
{
    size_t count = vibration_count(vibration);
    const float *moving = ring_latest(&vibration->moving, count);

    return count ? stats_dot(moving, moving, count) / (double)count : 0;
}
