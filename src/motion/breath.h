/* The breathing rate, from the sway of gravity or of the earth's field. */
#pragma once

#include "base/reading.h"
#include "motion/sway.h"

struct breath_limits {
    double least_swing; /* of the breaths alone, as a deviation in the sway's unit */
    double least_share; /* of the spectrum, at the rate and at its double */
};

struct breath {
    struct reading reading;
    double swing; /* the deviation of all the sway, with a rate or without */
};

/* The sway must not be empty. */
struct breath breath_find(const struct sway *sway, struct breath_limits limits);
