/* A minute's row. A number that was not measured is NAN. */
#pragma once

#include <stdint.h>

#include "base/field.h"

struct minute {
    int64_t unix_s; /* its start */
    int seconds;    /* how many of its seconds had samples: under 60 for a part minute */
    double zcm;
    double position_x_deg;
    double temp_c;
    double pulse_bpm;
    double spo2_percent;
    double breathing_per_min;
};

/* Appends the columns of the `minutes` table, but for the time. */
void minute_describe(const struct minute *minute, struct fields *fields);
