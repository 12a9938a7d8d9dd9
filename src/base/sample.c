#include "base/sample.h"

#include <stddef.h>

const char *const sensor_names[SENSOR_COUNT] = {
    [SENSOR_OPTICAL] = "optical",
    [SENSOR_CHEST] = "accelerometer.chest",
    [SENSOR_CHEST2] = "accelerometer.chest2",
    [SENSOR_WRIST] = "accelerometer.wrist",
    [SENSOR_MAGNETOMETER] = "magnetometer",
    [SENSOR_THERMOMETER] = "thermometer",
};

const char *const site_names[] = {"finger", "wrist", "chest", NULL};
const char *const origin_names[] = {"sensors", "replay", "simulation", NULL};
