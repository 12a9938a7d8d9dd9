/* The heading, from the magnetometer and gravity. */
#pragma once

#include "base/reading.h"
#include "base/sample.h"

/* Ready when zeroed. */
struct compass {
    bool has_samples;
    int count;
    double sum_ut[AXES];
};

void compass_push(struct compass *compass, const struct sample *field);
/* Call once a second, whatever the posture. */
struct reading compass_end_second(struct compass *compass, const double gravity_g[AXES]);
