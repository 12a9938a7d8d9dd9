/* One accelerometer's movement, second by second: zero crossings (for ZCM) and gravity. */
#pragma once

#include <stdbool.h>

#include "base/sample.h"
#include "dsp/biquad.h"

struct movement_second {
    double covered_s;    /* how much of it had samples */
    int crossings[AXES]; /* of the dead band, either way */
    double mean_g[AXES]; /* only if covered_s is above 0 */
};

struct movement_axis {
    struct biquad high_pass, low_pass;
    double held_g;       /* the last sample */
    double block_sum_gs; /* its integral over the block so far */
    double first_g;
    int side; /* 1 above the dead band, -1 below it, 0 before either */
};

/* Ready when zeroed. */
struct movement {
    bool has_samples, has_blocks;
    double time_s, block_end_s;
    struct movement_axis axes[AXES];
    struct movement_second sums;
};

void movement_push(struct movement *movement, const struct sample *acceleration);
/* What happened since the last call. */
struct movement_second movement_take_second(struct movement *movement);
