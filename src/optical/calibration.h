/* From the ratio of ratios, R, to SpO2. */
#pragma once

#include <stddef.h>

#include "base/error.h"

#define CALIBRATION_MAX_POINTS 20
#define CALIBRATION_MAX_RATIO 4

/* R rises and SpO2 falls from point to point. With no points, the chip maker's curve is used. */
struct calibration {
    size_t count;
    struct calibration_point {
        double ratio, spo2;
    } points[CALIBRATION_MAX_POINTS];
};

/* Reads "0.4:100 1.0:80"; commas may separate the pairs too. Empty text gives no points. */
bool calibration_parse(const char *text, struct calibration *calibration, struct error *error);

/* At most 100. Past a table's ends, its end segments go on. */
double calibration_spo2(const struct calibration *calibration, double ratio);
