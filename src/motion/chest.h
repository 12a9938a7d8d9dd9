/* Heart and breathing rates from one trunk sensor. Allocates only in chest_new(). */
#pragma once

#include <stdbool.h>

#include "base/reading.h"
#include "base/sample.h"

struct chest_settings {
    double gate_g_per_s;
    double max_moving_percent;
    double min_heart_fit;
    double min_breath_percent;
    double min_life_g;
};

struct chest_readings {
    struct reading pulse;
    struct reading breathing;
    /* Whether anything but the sensor's own noise was felt in the last half minute.
     * True while that cannot be told. */
    bool shows_life;
};

struct chest;

struct chest *chest_new(const struct chest_settings *settings);
void chest_free(struct chest *chest);

void chest_push_acceleration(struct chest *chest, const struct sample *acceleration);
void chest_push_field(struct chest *chest, const struct sample *field);
/* Call once a second. */
struct chest_readings chest_update(struct chest *chest, double now_s);
