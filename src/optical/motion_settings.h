/* For the pulse in motion. Each member is described in its row of config/keys_exercise.c. */
#pragma once

#include <stdbool.h>

#include "base/activity.h"

/* The comb's teeth, by the multiple of the stride rate on which they stand. */
enum tooth {
    TOOTH_STRIDE,
    TOOTH_STEP,
    TOOTH_HIGHER,
    TOOTH_KINDS,
};

struct activity_profile {
    double lowest_bpm, highest_bpm;
    double tooth_bpm[TOOTH_KINDS];
    double wander_bpm;
};

struct motion_settings {
    double gentle_g, brisk_g;
    bool use_comb, use_cancellation, use_profiles, use_history;
    double settling_s, early_widening, early_quickening;
    struct activity_profile profiles[ACTIVITY_KINDS];
};
