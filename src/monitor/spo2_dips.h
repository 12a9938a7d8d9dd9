/* Finds dips of 3 points in SpO2, which sleep medicine counts by the hour. */
#pragma once

#include <stdbool.h>

#include "base/reading.h"

#define DIP_BASELINE_S 120

/* Ready when zeroed. */
struct spo2_dips {
    float history[DIP_BASELINE_S]; /* 0 for a second with no value */
    int next;
    int low_s;
};

/* Call once a second. Returns true once for each dip. */
bool spo2_dips_update(struct spo2_dips *dips, const struct reading *spo2);
