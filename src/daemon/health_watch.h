/* Notices and logs changes in the sensors' health. */
#pragma once

#include <stdbool.h>

#include "base/health.h"
#include "base/sample.h"

/* Ready when zeroed. */
struct health_watch {
    struct sensor_health last[SENSOR_COUNT];
    double next_report_s;
};

/* Returns whether it is time to publish: something changed, or the last report is getting old. */
bool health_watch_update(struct health_watch *watch,
                         const struct sensor_health health[SENSOR_COUNT], double now_s);
