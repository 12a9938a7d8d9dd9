/* What every source hands to the monitor: one timed sample of one sensor. */
#pragma once

enum sensor_id {
    SENSOR_OPTICAL,
    SENSOR_CHEST,
    SENSOR_CHEST2,
    SENSOR_WRIST, /* the accelerometer beside the optical sensor */
    SENSOR_MAGNETOMETER,
    SENSOR_THERMOMETER,
    SENSOR_COUNT,
};

enum site {
    SITE_FINGER,
    SITE_WRIST,
    SITE_CHEST,
};

/* Where samples came from. Only ORIGIN_SENSORS is a real, present wearer. */
enum origin {
    ORIGIN_SENSORS,
    ORIGIN_REPLAY,
    ORIGIN_SIMULATION,
};

/* Light is in counts, scaled to the usual LED current of an 18-bit finger sensor. */
enum light_channel {
    LIGHT_RED,
    LIGHT_IR,
    LIGHT_GREEN,
    LIGHT_GREEN2,
    LIGHT_AMBIENT, /* taken with the LEDs off, and not yet subtracted */
    LIGHT_CHANNELS,
};

/* Acceleration (g) and magnetic field (µT) are in the wearer's frame: upright, Z reads -1 g. */
enum axis {
    AXIS_X, /* forward */
    AXIS_Y, /* to the right */
    AXIS_Z, /* toward the feet */
    AXES,
};

enum sample_flag {
    SAMPLE_AFTER_GAP = 1 << 0,    /* samples were lost before this one */
    SAMPLE_CLIPPED = 1 << 1,      /* the converter was at its limit */
    SAMPLE_GAIN_CHANGED = 1 << 2, /* the LED current changed: a step here is not a beat */
};

struct sample {
    enum sensor_id sensor;
    unsigned flags;
    double time_s; /* from the start of the run; rises strictly for each sensor */
    /* By light_channel or axis; a temperature (°C) is the first. An absent channel is NAN. */
    float value[LIGHT_CHANNELS];
};

struct sample_sink {
    void (*push)(void *context, const struct sample *sample);
    void *context;
};

/* Indexed by their enums. The last two end in NULL. */
extern const char *const sensor_names[SENSOR_COUNT]; /* as the settings' sections */
extern const char *const site_names[];
extern const char *const origin_names[];
