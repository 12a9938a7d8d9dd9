/* Tells the wearer's own activity from the body's inner movement, by sharp reversals (CRI). */
#pragma once

#include <stdbool.h>

#include "base/sample.h"
#include "dsp/biquad.h"

/* All of the chest's methods take acceleration on this grid. */
#define CHEST_GRID_HZ 100
#define GATE_LAG_CELLS (CHEST_GRID_HZ / 5)

struct gate_axis {
    struct biquad lowpass;
    double smooth_g, slow_g;
    float slopes_g_per_s[GATE_LAG_CELLS];
};

struct gate {
    double limit_g_per_s;
    struct gate_axis axes[AXES];
    int oldest, closed_cells;
};

struct gated {
    bool moving;
    float inner_g[AXES]; /* the acceleration less the estimate of the activity */
};

void gate_start(struct gate *gate, double limit_g_per_s, const float first_g[AXES]);
struct gated gate_step(struct gate *gate, const float acceleration_g[AXES]);
