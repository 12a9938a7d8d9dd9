/* Which sensor speaks, where several could. */
#pragma once

#include "monitor/accelerometer.h"

/* The first if it has a value, else the second; with neither, the reason that says more. */
struct reading choose_reading(struct reading first, struct reading second);
/* One trunk from two sensors. The second stands in when the first is silent or lain on. */
struct accelerometer_second choose_trunk(const struct accelerometer_second *first,
                                         const struct accelerometer_second *second);
