#include "motion/activity.h"

#include <math.h>
#include <stdlib.h>

#include "base/macros.h"
#include "dsp/biquad.h"
#include "dsp/correlation.h"
#include "dsp/resampler.h"
#include "dsp/ring.h"
#include "dsp/stats.h"

#define RATE_HZ 25
#define WINDOW_S 8
#define WINDOW ((size_t)WINDOW_S * RATE_HZ)
/* The samples of the last moments may still be on their way. */
#define LEAST_WINDOW (WINDOW - RATE_HZ / 2)
/* The band leaves out breathing below and the heart's vibration above. */
#define HIGH_PASS_HZ 0.7
#define LOW_PASS_HZ 3.0
#define LONGEST_INTERVAL_S 0.25
#define SILENCE_S 1.5
/* No body gives as much, and squares of far more would overflow. */
#define MAX_G 1000

/* Pedalling is steady: its weakest second has this share of its strongest. */
#define STEADY_SHARE 0.25

#define SHORTEST_STEP_LAG 6 /* 250 steps a minute */
#define LAGS 52             /* to 2 s, and a neighbour */
#define MIN_REPETITION 0.25f
/* A stride repeats better than a step, the more so with a limp or a swinging arm. */
#define STEP_SHARE 0.4f
/* A slower beat than this is that of strides. */
#define SLOWEST_RUN 100
#define SLOWEST_WRIST_WALK 66

/* After the axes comes the vector's length, which follows the vertical however the sensor lies. */
#define LENGTH AXES
#define CHANNELS (AXES + 1)

struct activity_meter {
    struct activity_settings settings;
    enum sensor_id sensor;
    bool has_samples;
    double time_s;
    struct resampler resampler;
    struct biquad high_pass[CHANNELS], low_pass[CHANNELS];
    struct ring sways;   /* the length of the filtered vector */
    struct ring bounces; /* the filtered length */
    float sway_storage[RING_STORAGE(WINDOW)], bounce_storage[RING_STORAGE(WINDOW)];
};

/* Of the rms values of the window's seconds. */
struct levels {
    double least_g, median_g, most_g;
};

struct activity_meter *activity_meter_new(const struct activity_settings *settings,
                                          enum sensor_id sensor)
{
    struct activity_meter *meter = calloc(1, sizeof *meter);

    if (!meter)
        return NULL;
    meter->settings = *settings;
    meter->sensor = sensor;
    for (int i = 0; i < CHANNELS; i++) {
        meter->high_pass[i] = biquad_highpass(HIGH_PASS_HZ, RATE_HZ, BUTTERWORTH_Q);
        meter->low_pass[i] = biquad_lowpass(LOW_PASS_HZ, RATE_HZ, BUTTERWORTH_Q);
    }
    return meter;
}

void activity_meter_free(struct activity_meter *meter)
{
    free(meter);
}

static float length_of(const float *vector)
{
    return sqrtf(vector[AXIS_X] * vector[AXIS_X] + vector[AXIS_Y] * vector[AXIS_Y] +
                 vector[AXIS_Z] * vector[AXIS_Z]);
}

static void take_cell(struct activity_meter *meter, float cell[CHANNELS])
{
    cell[LENGTH] = length_of(cell);
    for (int i = 0; i < CHANNELS; i++) {
        if (meter->sways.count == 0) {
            biquad_settle(&meter->high_pass[i], cell[i]);
            biquad_reset(&meter->low_pass[i]);
        }
        cell[i] =
            (float)biquad_step(&meter->low_pass[i], biquad_step(&meter->high_pass[i], cell[i]));
    }
    ring_push(&meter->sways, length_of(cell));
    ring_push(&meter->bounces, cell[LENGTH]);
}

void activity_meter_push(struct activity_meter *meter, const struct sample *acceleration)
{
    double interval_s = acceleration->time_s - meter->time_s, cell_time_s;
    float cell[CHANNELS];

    if (!(length_of(acceleration->value) < MAX_G) || (meter->has_samples && !(interval_s > 0)))
        return;
    if (!meter->has_samples || interval_s > LONGEST_INTERVAL_S ||
        (acceleration->flags & SAMPLE_AFTER_GAP)) {
        resampler_start(&meter->resampler, RATE_HZ, AXES, acceleration->time_s,
                        acceleration->value);
        meter->sways = ring_over(meter->sway_storage, WINDOW);
        meter->bounces = ring_over(meter->bounce_storage, WINDOW);
    } else {
        resampler_push(&meter->resampler, acceleration->time_s, acceleration->value);
        while (resampler_next(&meter->resampler, &cell_time_s, cell))
            take_cell(meter, cell);
    }
    meter->has_samples = true;
    meter->time_s = acceleration->time_s;
}

static struct levels levels_of(const struct ring *ring)
{
    const float *values = ring_latest(ring, ring->count);
    struct levels levels = {.least_g = INFINITY};
    double seconds_g[WINDOW_S];

    for (size_t i = 0; i < WINDOW_S; i++) {
        size_t start = i * ring->count / WINDOW_S, count = (i + 1) * ring->count / WINDOW_S - start;

        seconds_g[i] = sqrt(stats_dot(values + start, values + start, count) / (double)count);
        levels.least_g = fmin(levels.least_g, seconds_g[i]);
        levels.most_g = fmax(levels.most_g, seconds_g[i]);
    }
    levels.median_g = stats_median(seconds_g, WINDOW_S);
    return levels;
}

static enum activity classify(const struct activity_meter *meter)
{
    const struct activity_settings *settings = &meter->settings;
    struct levels sway = levels_of(&meter->sways);

    if (sway.median_g >=
        (meter->sensor == SENSOR_WRIST ? settings->wrist_run_g : settings->trunk_run_g))
        return ACTIVITY_RUN;
    if (levels_of(&meter->bounces).median_g >= settings->walk_g)
        return ACTIVITY_WALK;
    if (sway.least_g >= settings->cycle_g && sway.least_g >= STEADY_SHARE * sway.most_g)
        return ACTIVITY_CYCLE;
    return ACTIVITY_REST;
}

/* The shortest lag at which the bounce repeats nearly as well as at any; of height 0 if none. */
static struct peak find_step(const struct ring *bounces)
{
    float by_lag[LAGS];

    correlation_by_lag(ring_latest(bounces, bounces->count), bounces->count, by_lag, LAGS);

    struct peak best = peak_highest(by_lag, SHORTEST_STEP_LAG, LAGS - 2);

    if (best.height < MIN_REPETITION)
        return (struct peak){0};
    for (size_t lag = SHORTEST_STEP_LAG; lag < LAGS - 1; lag++) {
        struct peak peak = peak_highest(by_lag, lag, lag);

        if (peak.height < STEP_SHARE * best.height)
            continue;
        /* Several steps together are timed better than one. */
        peak.place = best.place / roundf(best.place / peak.place);
        return peak;
    }
    return best;
}

static struct reading measure_cadence(const struct activity_meter *meter, enum activity activity,
                                      enum reading_source source)
{
    if (activity != ACTIVITY_WALK && activity != ACTIVITY_RUN)
        return reading_of(0, source, 1);

    struct peak step = find_step(&meter->bounces);

    if (step.height <= 0)
        return reading_absent(REASON_NOISY);

    double cadence = SECONDS_PER_MINUTE * RATE_HZ / step.place;

    if (activity == ACTIVITY_RUN ? cadence < SLOWEST_RUN
                                 : meter->sensor == SENSOR_WRIST && cadence < SLOWEST_WRIST_WALK)
        cadence *= 2;
    return reading_of(cadence, source, fmin(step.height, 1));
}

static struct activity_readings neither(enum reason reason)
{
    return (struct activity_readings){reading_absent(reason), reading_absent(reason)};
}

struct activity_readings activity_meter_update(struct activity_meter *meter, double now_s)
{
    if (!meter->has_samples)
        return neither(REASON_NO_SENSOR);
    if (now_s - meter->time_s > SILENCE_S)
        return neither(REASON_NO_DATA);
    if (meter->sways.count < LEAST_WINDOW)
        return neither(REASON_SETTLING);

    enum activity activity = classify(meter);
    enum reading_source source = meter->sensor == SENSOR_WRIST    ? SOURCE_WRIST
                                 : meter->sensor == SENSOR_CHEST2 ? SOURCE_CHEST2
                                                                  : SOURCE_CHEST;

    return (struct activity_readings){reading_of(activity, source, 1),
                                      measure_cadence(meter, activity, source)};
}
