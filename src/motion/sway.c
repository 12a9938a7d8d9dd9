#include "motion/sway.h"

#include <math.h>

#include "dsp/stats.h"

#define LOWPASS_HZ 0.8
#define HIGHPASS_HZ 0.09
/* The low-pass starts from one noisy sample. */
#define SETTLING_SAMPLES 4
#define MEAN_SAMPLES (4 * SWAY_HZ)

void sway_start(struct sway *sway, int rate_hz, const float first[AXES])
{
    for (int i = 0; i < AXES; i++) {
        struct sway_axis *axis = &sway->axes[i];

        axis->lowpass = biquad_lowpass(LOWPASS_HZ, rate_hz, BUTTERWORTH_Q);
        axis->highpass = biquad_highpass(HIGHPASS_HZ, SWAY_HZ, BUTTERWORTH_Q);
        biquad_settle(&axis->lowpass, first[i]);
        axis->smooth = axis->mean = first[i];
        axis->course = 0;
        axis->values = ring_over(axis->storage, SWAY_SAMPLES);
    }
    sway->moving = ring_over(sway->moving_storage, SWAY_SAMPLES);
    sway->cells_per_sample = rate_hz / SWAY_HZ;
    sway->phase = 0;
    sway->moved = false;
}

void sway_push(struct sway *sway, const float vector[AXES], bool moving)
{
    sway->phase = (sway->phase + 1) % sway->cells_per_sample;
    sway->moved |= moving;
    for (int i = 0; i < AXES; i++) {
        struct sway_axis *axis = &sway->axes[i];
        double smooth = biquad_step(&axis->lowpass, vector[i]);

        if (sway->phase)
            continue;
        /* What changes during a movement is left out, so that a new posture makes no step. */
        if (!sway->moved && sway_count(sway) >= SETTLING_SAMPLES)
            axis->course += smooth - axis->smooth;
        axis->smooth = smooth;
        axis->mean += (smooth - axis->mean) / MEAN_SAMPLES;
        ring_push(&axis->values, (float)biquad_step(&axis->highpass, axis->course));
    }
    if (sway->phase)
        return;
    ring_push(&sway->moving, sway->moved);
    sway->moved = false;
}

double sway_moving_share(const struct sway *sway)
{
    size_t count = sway_count(sway);
    const float *moving = ring_latest(&sway->moving, count);

    return count ? stats_dot(moving, moving, count) / (double)count : 0;
}

static void unit_cross(const double a[AXES], const double b[AXES], double product[AXES])
{
    for (int i = 0; i < AXES; i++)
        product[i] = a[(i + 1) % AXES] * b[(i + 2) % AXES] - a[(i + 2) % AXES] * b[(i + 1) % AXES];

    double length = hypot(hypot(product[AXIS_X], product[AXIS_Y]), product[AXIS_Z]);

    for (int i = 0; i < AXES; i++)
        product[i] = length > 0 ? product[i] / length : 0;
}

void sway_across(const struct sway *sway, size_t count, float across[SWAY_CHANNELS][SWAY_SAMPLES])
{
    double along[AXES], aside[AXES] = {0}, directions[SWAY_CHANNELS][AXES];
    const float *values[AXES];
    int weakest = 0;

    for (int i = 0; i < AXES; i++) {
        along[i] = sway->axes[i].mean;
        values[i] = ring_latest(&sway->axes[i].values, count);
        if (fabs(along[i]) < fabs(along[weakest]))
            weakest = i;
    }
    aside[weakest] = 1;
    unit_cross(along, aside, directions[0]);
    unit_cross(along, directions[0], directions[1]);
    for (int channel = 0; channel < SWAY_CHANNELS; channel++) {
        const double *to = directions[channel];

        for (size_t i = 0; i < count; i++)
            across[channel][i] = (float)to[AXIS_X] * values[AXIS_X][i] +
                                 (float)to[AXIS_Y] * values[AXIS_Y][i] +
                                 (float)to[AXIS_Z] * values[AXIS_Z][i];
    }
}
