#include "motion/gate.h"

#include <math.h>

/* Without it, noise and heartbeats would close the gate. */
#define LOWPASS_HZ 3
#define CLOSED_CELLS (CHEST_GRID_HZ / 2)
#define SLOW_HZ 0.3
#define SLOW_WEIGHT (2 * M_PI * SLOW_HZ / CHEST_GRID_HZ)

void gate_start(struct gate *gate, double limit_g_per_s, const float first_g[AXES])
{
    *gate = (struct gate){.limit_g_per_s = limit_g_per_s};
    for (int i = 0; i < AXES; i++) {
        struct gate_axis *axis = &gate->axes[i];

        axis->lowpass = biquad_lowpass(LOWPASS_HZ, CHEST_GRID_HZ, BUTTERWORTH_Q);
        biquad_settle(&axis->lowpass, first_g[i]);
        axis->smooth_g = axis->slow_g = first_g[i];
    }
}

/* CRI = |d - d'| sign(d d'), of the slope now and 0.2 s ago. This is -CRI where that is over 0. */
static double reversal_g_per_s(struct gate_axis *axis, int oldest, double acceleration_g)
{
    double smooth_g = biquad_step(&axis->lowpass, acceleration_g);
    double slope = (smooth_g - axis->smooth_g) * CHEST_GRID_HZ;
    double earlier = axis->slopes_g_per_s[oldest];

    axis->smooth_g = smooth_g;
    axis->slopes_g_per_s[oldest] = (float)slope;
    return slope * earlier < 0 ? fabs(slope - earlier) : 0;
}

/* Activity is the slow part of a calm signal, and all of one that reverses sharply. */
static double activity_g(struct gate_axis *axis, double acceleration_g, double sharpness)
{
    double weight = sharpness > 0 ? tanhf((float)(sharpness * sharpness)) : 0;

    /* The tiny term keeps an axis that reads 0 from decaying into slow, subnormal numbers. */
    axis->slow_g += SLOW_WEIGHT * (acceleration_g - axis->slow_g) + 1e-30;
    return weight * acceleration_g + (1 - weight) * axis->slow_g;
}

struct gated gate_step(struct gate *gate, const float acceleration_g[AXES])
{
    struct gated gated;

    if (gate->closed_cells > 0)
        gate->closed_cells--;
    for (int i = 0; i < AXES; i++) {
        struct gate_axis *axis = &gate->axes[i];
        double sharpness =
            reversal_g_per_s(axis, gate->oldest, acceleration_g[i]) / gate->limit_g_per_s;

        if (sharpness > 1)
            gate->closed_cells = CLOSED_CELLS;
        gated.inner_g[i] =
            (float)(acceleration_g[i] - activity_g(axis, acceleration_g[i], sharpness));
    }
    gate->oldest = (gate->oldest + 1) % GATE_LAG_CELLS;
    gated.moving = gate->closed_cells > 0;
    return gated;
}
