/* The kind of activity and the cadence, from one accelerometer. Allocates only in _new(). */
#pragma once

#include "base/activity.h"
#include "base/reading.h"
#include "base/sample.h"

/* Each member is described in its row of config/keys_exercise.c. */
struct activity_settings {
    double trunk_run_g, wrist_run_g;
    double walk_g;
    double cycle_g;
};

struct activity_readings {
    struct reading activity; /* an enum activity */
    struct reading cadence;  /* steps a minute: 0 at rest and on a bicycle */
};

struct activity_meter;

/* `sensor` tells a trunk from a wrist. */
struct activity_meter *activity_meter_new(const struct activity_settings *settings,
                                          enum sensor_id sensor);
void activity_meter_free(struct activity_meter *meter);

void activity_meter_push(struct activity_meter *meter, const struct sample *acceleration);
/* Call once a second. */
struct activity_readings activity_meter_update(struct activity_meter *meter, double now_s);
