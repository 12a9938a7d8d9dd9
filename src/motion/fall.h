/* Falls, from a trunk's acceleration: a drop, a hard stop and a quick turn that ends low. */
#pragma once

#include <stdbool.h>

#include "base/sample.h"
#include "dsp/resampler.h"
#include "dsp/ring.h"

#define FALL_RATE_HZ 50
#define FALL_HISTORY_CELLS (5 * FALL_RATE_HZ)

/* Each member is described in its row of config/keys_posture.c. */
struct fall_settings {
    double impact_g;
    double turn_deg;
    double tilt_deg;
    double severity_m_s;
    double still_down_s;
    double up_again_s;
};

struct fall {
    double impact_g;
    double turn_deg;
};

/* It points into itself, so it must not move after fall_detector_init(). */
struct fall_detector {
    struct fall_settings settings;
    struct resampler resampler;
    double last_sample_s;
    struct ring axes[AXES], length;
    float storage[AXES + 1][RING_STORAGE(FALL_HISTORY_CELLS)];
    bool has_fall;
    struct fall fall;
};

void fall_detector_init(struct fall_detector *detector, const struct fall_settings *settings);
void fall_detector_push(struct fall_detector *detector, const struct sample *acceleration);
/* Whether a fall was found since the last call. That takes 1.6 s from the impact. */
bool fall_detector_take(struct fall_detector *detector, struct fall *fall);
