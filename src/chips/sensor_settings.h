/* What is fitted, and where. */
#pragma once

#include <stdbool.h>

#include "chips/axes.h"
#include "chips/axis_errors.h"

#define SENSOR_BUS_PATH_SIZE 128

struct led_settings {
    double max_ma;
    int skin_counts; /* at the usual current; less light than this is not from skin */
};

struct sensor_settings {
    bool fitted; /* its section is there */
    int chip;    /* an index in its sensor's list below */
    char bus[SENSOR_BUS_PATH_SIZE];
    int address;
    struct axes axes;          /* accelerometers and the magnetometer */
    struct axis_errors errors; /* the same */
    struct led_settings leds;  /* the optical sensor */
};

/* The chips that can serve as each kind of sensor. Each list ends in NULL. */
extern const char *const optical_chips[];
extern const char *const accelerometer_chips[];
extern const char *const magnetometer_chips[];
extern const char *const thermometer_chips[];

const char *sensor_chip_name(enum sensor_id sensor, const struct sensor_settings *settings);
