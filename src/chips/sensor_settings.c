#include "chips/sensor_settings.h"

#include <stddef.h>

const char *const optical_chips[] = {"max30102", "max30101", "max30105", "discrete", NULL};
const char *const accelerometer_chips[] = {"adxl345", NULL};
const char *const magnetometer_chips[] = {"lis3mdl", "qmc5883l", "hmc5883l", NULL};
const char *const thermometer_chips[] = {"mlx90614", "tmp117", NULL};

const char *sensor_chip_name(enum sensor_id sensor, const struct sensor_settings *settings)
{
    switch (sensor) {
    case SENSOR_OPTICAL:
        return optical_chips[settings->chip];
    case SENSOR_MAGNETOMETER:
        return magnetometer_chips[settings->chip];
    case SENSOR_THERMOMETER:
        return thermometer_chips[settings->chip];
    default:
        return accelerometer_chips[settings->chip];
    }
}
