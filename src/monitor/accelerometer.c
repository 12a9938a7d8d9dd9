#include "monitor/accelerometer.h"

#include <math.h>
#include <stdlib.h>

#include "motion/gravity.h"

/* Long enough to have seen the whole of a fall. */
#define STEADY_S 5
#define WHOLE_SECOND_S 0.8

struct accelerometer {
    enum reading_source source;
    bool has_samples;
    int steady_s;
    struct movement movement;
    struct movement_second previous;
    struct activity_meter *activity;
    struct chest *chest; /* NULL on the wrist */
    struct fall_detector falls;
};

struct accelerometer *accelerometer_new(const struct monitor_settings *settings,
                                        enum sensor_id sensor)
{
    struct accelerometer *self = calloc(1, sizeof *self);
    bool is_trunk = sensor != SENSOR_WRIST;

    if (!self)
        return NULL;
    self->source = !is_trunk ? SOURCE_WRIST : sensor == SENSOR_CHEST ? SOURCE_CHEST : SOURCE_CHEST2;
    self->activity = activity_meter_new(&settings->activity, sensor);
    self->chest = is_trunk ? chest_new(&settings->chest) : NULL;
    fall_detector_init(&self->falls, &settings->fall);
    if (self->activity && (self->chest || !is_trunk))
        return self;
    accelerometer_free(self);
    return NULL;
}

void accelerometer_free(struct accelerometer *self)
{
    if (!self)
        return;
    activity_meter_free(self->activity);
    chest_free(self->chest);
    free(self);
}

void accelerometer_push(struct accelerometer *self, const struct sample *acceleration)
{
    self->has_samples = true;
    movement_push(&self->movement, acceleration);
    activity_meter_push(self->activity, acceleration);
    if (!self->chest)
        return;
    chest_push_acceleration(self->chest, acceleration);
    fall_detector_push(&self->falls, acceleration);
}

void accelerometer_push_field(struct accelerometer *self, const struct sample *field)
{
    if (self->has_samples)
        chest_push_field(self->chest, field);
}

static enum reason find_gravity(const struct movement_second *previous,
                                struct accelerometer_second *second)
{
    const struct movement_second *latest = &second->movement;
    double covered_s = previous->covered_s + latest->covered_s;

    if (covered_s == 0)
        return REASON_NO_DATA;
    for (int axis = 0; axis < AXES; axis++)
        second->gravity_g[axis] = (previous->mean_g[axis] * previous->covered_s +
                                   latest->mean_g[axis] * latest->covered_s) /
                                  covered_s;
    return isnan(gravity_tilt_deg(second->gravity_g)) ? REASON_OUT_OF_RANGE : REASON_NONE;
}

/* Names this sensor as the source, or gives the reason for its silence. */
static void attribute(const struct accelerometer *self, enum reason silence,
                      struct reading *reading)
{
    if (silence != REASON_NONE)
        *reading = reading_absent(silence);
    else if (reading_has_value(reading))
        reading->source = self->source;
}

void accelerometer_end_second(struct accelerometer *self, double now_s, bool is_at_fault,
                              struct accelerometer_second *second)
{
    *second = (struct accelerometer_second){.silence = REASON_NO_SENSOR};
    if (self->has_samples) {
        second->movement = movement_take_second(&self->movement);
        second->silence = find_gravity(&self->previous, second);
        second->activity = activity_meter_update(self->activity, now_s);
        second->has_fall = fall_detector_take(&self->falls, &second->fall);
        if (self->chest)
            second->chest = chest_update(self->chest, now_s);
    }
    if (is_at_fault)
        second->silence = REASON_SENSOR_FAULT;
    self->previous = second->movement;
    self->steady_s = second->movement.covered_s >= WHOLE_SECOND_S && !is_at_fault
                         ? self->steady_s + (self->steady_s < STEADY_S)
                         : 0;
    second->has_been_steady = self->steady_s == STEADY_S;
    attribute(self, second->silence, &second->activity.activity);
    attribute(self, second->silence, &second->activity.cadence);
    attribute(self, second->silence, &second->chest.pulse);
    attribute(self, second->silence, &second->chest.breathing);
}
