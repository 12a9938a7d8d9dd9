#include "monitor/minute_builder.h"

#include <math.h>

#include "dsp/stats.h"

/* More than one estimate and its repeats, so that a lone one does not stand for a minute. */
#define LEAST_VITAL_SECONDS 5
/* With less, a minute has no ZCM: a few counts would pass for rest. */
#define LEAST_MOVEMENT_S 30.0
/* A start or a late FIFO takes this much from a minute that is whole for all purposes. */
#define WHOLE_MINUTE_S 59.0

static void add_value(struct second_values *values, double value)
{
    if (!isnan(value) && values->count < SECONDS_PER_MINUTE)
        values->at[values->count++] = value;
}

static double median_of(struct second_values *values, size_t least_count)
{
    return values->count >= least_count ? stats_median(values->at, values->count) : NAN;
}

void minute_builder_add(struct minute_builder *builder, const struct vitals *vitals,
                        const struct movement_second *movement, double tilt_deg)
{
    builder->seconds++;
    builder->movement_s += movement->covered_s;
    for (int axis = 0; axis < AXES; axis++)
        builder->crossings[axis] += movement->crossings[axis];
    add_value(&builder->tilt_deg, tilt_deg);
    add_value(&builder->temp_c, reading_value_or_nan(&vitals->temp));
    add_value(&builder->pulse_bpm, reading_value_or_nan(&vitals->pulse));
    add_value(&builder->spo2_percent, reading_value_or_nan(&vitals->spo2));
    add_value(&builder->breathing_per_min, reading_value_or_nan(&vitals->breathing));
}

/* The busiest axis's crossings, as a rate for the whole minute. */
static double zcm_of(const struct minute_builder *builder)
{
    double most = 0;

    if (builder->movement_s < LEAST_MOVEMENT_S)
        return NAN;
    for (int axis = 0; axis < AXES; axis++)
        most = fmax(most, builder->crossings[axis]);
    if (builder->movement_s >= WHOLE_MINUTE_S)
        return most;
    return round(most * SECONDS_PER_MINUTE / builder->movement_s);
}

bool minute_builder_finish(struct minute_builder *builder, struct minute *minute)
{
    *minute = (struct minute){
        .seconds = builder->seconds,
        .zcm = zcm_of(builder),
        .position_x_deg = median_of(&builder->tilt_deg, 1),
        .temp_c = median_of(&builder->temp_c, 1),
        .pulse_bpm = median_of(&builder->pulse_bpm, LEAST_VITAL_SECONDS),
        .spo2_percent = median_of(&builder->spo2_percent, LEAST_VITAL_SECONDS),
        .breathing_per_min = median_of(&builder->breathing_per_min, LEAST_VITAL_SECONDS),
    };
    *builder = (struct minute_builder){0};
    return minute->seconds > 0;
}
