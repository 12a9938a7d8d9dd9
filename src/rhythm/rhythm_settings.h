/* Each member is described in its row of config/keys_rhythm.c. */
#pragma once

#include <stdbool.h>

enum rhythm_method {
    RHYTHM_ROBUST,
    RHYTHM_PATENT,
};

extern const char *const rhythm_method_names[]; /* ends in NULL */

struct rhythm_settings {
    int method;
    bool wear_mask;
    double worn_above_c;
    int unworn_minutes;
    int rest_minutes;
    int trim_minutes;
    double quiet_share;
    int plateau_band;
    double least_hours;
};
