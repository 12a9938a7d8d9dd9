#include "monitor/minute_builder.h"

#include <math.h>

#include "dsp/stats.h"

/* More than one estimate and its repeats, so that a lone one does not stand for a minute. */
#define LEAST_VITAL_SECONDS 5
/* A minute's first 11 seconds may be readings of the one before. */
#define LEAST_VITAL_SHARE 0.25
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

static void tally(int *seconds, const struct reading *reading)
{
    if (reading_has_value(reading))
        seconds[(int)reading->value]++;
}

/* The index with the most seconds, the later on a tie; -1 if none has any. */
static int commonest(const int *seconds, int count)
{
    int best = 0;

    for (int i = 1; i < count; i++) {
        if (seconds[i] >= seconds[best])
            best = i;
    }
    return seconds[best] > 0 ? best : -1;
}

static const char *commonest_word(const int *seconds, int count, const char *const *words)
{
    int index = commonest(seconds, count);

    return index < 0 ? NULL : words[index];
}

/* None of these is measured to better than 1, and a whole number takes SQLite 7 bytes fewer. */
static double vital_of(const struct minute_builder *builder, struct second_values *values)
{
    size_t least = (size_t)fmax(LEAST_VITAL_SECONDS, LEAST_VITAL_SHARE * builder->seconds);

    return round(median_of(values, least));
}

void minute_builder_add(struct minute_builder *builder, const struct vitals *vitals,
                        const struct movement_second *movement, bool spo2_dip_began)
{
    builder->seconds++;
    builder->movement_s += movement->covered_s;
    for (int axis = 0; axis < AXES; axis++)
        builder->crossings[axis] += movement->crossings[axis];
    add_value(&builder->tilt_deg, reading_value_or_nan(&vitals->tilt));
    add_value(&builder->temp_c, reading_value_or_nan(&vitals->temp));
    add_value(&builder->pulse_bpm, reading_value_or_nan(&vitals->pulse));
    add_value(&builder->spo2_percent, reading_value_or_nan(&vitals->spo2));
    add_value(&builder->breathing_per_min, reading_value_or_nan(&vitals->breathing));
    add_value(&builder->cadence, reading_value_or_nan(&vitals->cadence));
    builder->spo2_dips += spo2_dip_began;
    builder->spo2_below_range_s += vitals->spo2.reason == REASON_BELOW_RANGE;
    builder->since_turn = vitals->since_turn;
    builder->heading = vitals->heading;
    tally(builder->worn, &vitals->worn);
    tally(builder->postures, &vitals->posture);
    tally(builder->sides, &vitals->side);
    tally(builder->activities, &vitals->measured_activity);
    builder->pulse_sources[vitals->pulse.source] += reading_has_value(&vitals->pulse);
}

/* The busiest axis's crossings, as a rate for the whole minute. */
static double zcm_of(const struct minute_builder *builder)
{
    double most = 0;

    if (builder->movement_s < MINUTE_LEAST_ZCM_S)
        return NAN;
    for (int axis = 0; axis < AXES; axis++)
        most = fmax(most, builder->crossings[axis]);
    if (builder->movement_s >= WHOLE_MINUTE_S)
        return most;
    return round(most * SECONDS_PER_MINUTE / builder->movement_s);
}

static double steps_of(const struct second_values *cadence)
{
    double steps = 0;

    for (size_t i = 0; i < cadence->count; i++)
        steps += cadence->at[i] / SECONDS_PER_MINUTE;
    return cadence->count > 0 ? steps : NAN;
}

static void finish_spo2(struct minute_builder *builder, struct minute *minute)
{
    struct second_values *spo2 = &builder->spo2_percent;

    size_t below_s = (size_t)builder->spo2_below_range_s;

    if (spo2->count + below_s < LEAST_VITAL_SECONDS)
        return;
    /* Seconds too low to measure count as low. Were they the most, the rest's median would flatter.
     */
    minute->spo2_percent = spo2->count > below_s ? vital_of(builder, spo2) : NAN;
    minute->spo2_s = (double)(spo2->count + below_s);
    minute->spo2_dips = builder->spo2_dips;
    minute->spo2_low_s = (double)below_s;
    for (size_t i = 0; i < spo2->count; i++) {
        minute->spo2_lowest_percent = fmin(minute->spo2_lowest_percent, floor(spo2->at[i]));
        minute->spo2_low_s += spo2->at[i] < LOW_SPO2_PERCENT;
    }
}

static void finish_body(struct minute_builder *builder, struct minute *minute)
{
    int worn = commonest(builder->worn, COUNT_OF(builder->worn));

    minute->zcm = zcm_of(builder);
    minute->position_x_deg = median_of(&builder->tilt_deg, 1);
    minute->steps = steps_of(&builder->cadence);
    minute->since_turn_s = reading_value_or_nan(&builder->since_turn);
    minute->heading_deg = reading_value_or_nan(&builder->heading);
    minute->worn = worn < 0 ? NAN : (double)worn;
    minute->posture = commonest_word(builder->postures, POSTURES, posture_names);
    if (minute->posture == posture_names[POSTURE_LYING])
        minute->side = commonest_word(builder->sides, SIDES, side_names);
    minute->activity = commonest_word(builder->activities, ACTIVITY_KINDS, activity_names);
}

bool minute_builder_finish(struct minute_builder *builder, struct minute *minute)
{
    *minute = minute_empty(0);
    minute->seconds = builder->seconds;
    minute->temp_c = median_of(&builder->temp_c, 1);
    minute->pulse_bpm = vital_of(builder, &builder->pulse_bpm);
    if (!isnan(minute->pulse_bpm))
        minute->pulse_source =
            reading_source_name(commonest(builder->pulse_sources, READING_SOURCES));
    minute->breathing_per_min = vital_of(builder, &builder->breathing_per_min);
    finish_spo2(builder, minute);
    finish_body(builder, minute);
    *builder = (struct minute_builder){0};
    return minute->seconds > 0;
}
