/* All that is worked out from one accelerometer. Only a trunk's gives falls, heart and breath. */
#pragma once

#include "monitor/monitor_settings.h"
#include "motion/movement.h"

struct accelerometer_second {
    enum reason silence;    /* why it has no gravity; REASON_NONE if it has */
    bool has_been_steady;   /* it gave samples all through the last few seconds */
    double gravity_g[AXES]; /* the mean of the last two seconds */
    struct movement_second movement;
    struct activity_readings activity;
    struct chest_readings chest;
    bool has_fall;
    struct fall fall;
};

struct accelerometer;

struct accelerometer *accelerometer_new(const struct monitor_settings *settings,
                                        enum sensor_id sensor);
void accelerometer_free(struct accelerometer *accelerometer);

void accelerometer_push(struct accelerometer *accelerometer, const struct sample *acceleration);
void accelerometer_push_field(struct accelerometer *accelerometer, const struct sample *field);
/* Call once a second. */
void accelerometer_end_second(struct accelerometer *accelerometer, double now_s, bool is_at_fault,
                              struct accelerometer_second *second);
