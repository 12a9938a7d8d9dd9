/* Pulse and SpO2 from light. Pure; allocates only in optical_new(). */
#pragma once

#include <stdbool.h>

#include "base/activity.h"
#include "base/reading.h"
#include "base/sample.h"
#include "optical/beats.h"
#include "optical/optical_settings.h"

struct optical_readings {
    struct reading pulse;
    struct reading spo2;
    struct reading perfusion;
    struct reading breathing;
    bool spo2_calibrated;
};

struct optical;

struct optical *optical_new(const struct optical_settings *settings);
void optical_free(struct optical *optical);

void optical_push(struct optical *optical, const struct sample *light);
/* From the accelerometer beside the sensor, or from the trunk's when there is no other. */
void optical_push_motion(struct optical *optical, const struct sample *acceleration);
/* The activity in force, measured or chosen. It picks a profile, and is no evidence of motion. */
void optical_set_activity(struct optical *optical, enum activity activity);
/* For a plot: the beats that the last update found in its window; NULL unless it trusted them. */
const struct beats *optical_beats(const struct optical *optical);
/* Call once a second. */
void optical_update(struct optical *optical, double now_s, struct optical_readings *readings);
