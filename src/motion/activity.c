#include "motion/activity.h"

#include <stdlib.h>

struct activity_meter {
    struct activity_settings settings;
    enum sensor_id sensor;
};

struct activity_meter *activity_meter_new(const struct activity_settings *settings,
                                          enum sensor_id sensor)
{
    struct activity_meter *meter = calloc(1, sizeof *meter);

    if (meter)
        *meter = (struct activity_meter){*settings, sensor};
    return meter;
}

void activity_meter_free(struct activity_meter *meter)
{
    free(meter);
}

void activity_meter_push(struct activity_meter *meter, const struct sample *acceleration)
{
    (void)meter;
    (void)acceleration;
}

struct activity_readings activity_meter_update(struct activity_meter *meter, double now_s)
{
    (void)meter;
    (void)now_s;
    return (struct activity_readings){0};
}
