/* Whether the accelerometer is on a person. Unknown counts as worn wherever it matters. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/reading.h"

struct wear_settings {
    double cold_c;
    double delay_s;
};

/* What one second showed. */
struct wear_signs {
    bool has_samples;
    bool moves;
    bool shows_life; /* more than the sensor's noise, or it cannot tell */
    bool has_rate;   /* a pulse or a breathing rate */
    double temp_c;   /* NAN if unknown */
};

/* Ready when zeroed. */
struct wear {
    int lifeless_s, moving_s;
    uint32_t unworn_history; /* a bit for each second, the latest lowest */
};

/* Call once a second. The value is 1 or 0. */
struct reading wear_update(struct wear *wear, const struct wear_settings *settings,
                           const struct wear_signs *signs);
/* Whether it was known to be off the body before the impact of a fall that is found now. */
bool wear_was_off_before_fall(const struct wear *wear);
