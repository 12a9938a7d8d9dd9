/* What is fitted, and where. */
#pragma once

#include <stdbool.h>

#include "bus/gpio.h"
#include "chips/axes.h"
#include "chips/axis_errors.h"

#define SENSOR_BUS_PATH_SIZE 128

enum led_colours {
    COLOURS_AUTO, /* loading the settings puts one of the others in its place */
    COLOURS_RED_IR,
    COLOURS_GREEN,
    COLOURS_ALL,
};

struct led_settings {
    double max_ma;
    int skin_counts; /* at the usual current; less light than this is not from skin */
    int colours;     /* an enum led_colours */
};

struct discrete_settings {
    int red_line, ir_line;
    int channel; /* of the converter */
};

struct sensor_settings {
    bool fitted; /* its section is there */
    int chip;    /* an index in its sensor's list below */
    char bus[SENSOR_BUS_PATH_SIZE];
    int address; /* on I2C */
    char gpio_chip[GPIO_LABEL_SIZE];
    int interrupt_line;        /* or GPIO_NO_LINE; only for chips with a FIFO */
    struct axes axes;          /* accelerometers and the magnetometer */
    struct axis_errors errors; /* the same */
    struct led_settings leds;  /* the optical sensor */
    struct discrete_settings discrete;
};

/* The chips that can serve as each kind of sensor. Each list ends in NULL. */
extern const char *const optical_chips[];
extern const char *const accelerometer_chips[];
extern const char *const magnetometer_chips[];
extern const char *const thermometer_chips[];

const char *sensor_chip_name(enum sensor_id sensor, const struct sensor_settings *settings);
