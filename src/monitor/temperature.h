/* The skin temperature, from readings that come at any rate. */
#pragma once

#include "base/reading.h"
#include "base/sample.h"

/* Ready when zeroed. */
struct temperature {
    bool has_sample;
    double celsius, time_s, interval_s;
};

void temperature_push(struct temperature *temperature, const struct sample *sample);
struct reading temperature_reading(const struct temperature *temperature, double now_s);
