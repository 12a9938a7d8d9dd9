/* Each member is described in its row of config/keys_optical.c. */
#pragma once

#include <stdbool.h>

#include "optical/calibration.h"
#include "optical/motion_settings.h"

struct optical_settings {
    int site; /* enum site */
    bool swap_leds;
    double contact_floor_counts;
    double min_confidence;
    double min_perfusion_percent, max_perfusion_percent;
    double loose_shift_percent;
    struct calibration calibration;
    double min_correlation;
    double max_ratio;
    struct motion_settings motion;
};
