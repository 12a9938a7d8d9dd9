#include "motion/chest.h"

#include <math.h>
#include <stdlib.h>

#include "dsp/resampler.h"
#include "motion/breath.h"
#include "motion/heart.h"

#define LONGEST_STEP_S 0.25
#define LONGEST_FIELD_STEP_S 0.5
#define SILENCE_S 1.5
/* In g or µT. Beyond any sensor's range, and far short of overflowing a float's square. */
#define LARGEST_VALUE 1e5f
#define FIELD_GRID_HZ 10
/* Updates come on whole seconds, hence the odd tenths. */
#define HEART_SETTLING_S 4.8
#define BREATH_SETTLING_S 23.8
#define HOLD_S 2.1
/* Slower samples miss most of a beat's vibration. */
#define LEAST_HEART_HZ 38

#define STATISTICS_SAMPLES 512
/* Half as much again as an ADXL345's noise. More is the wearer's doing, not the sensor's. */
#define MOST_NOISE_G 0.0055
/* The width of the sway's band, for the noise that it lets through. */
#define SWAY_BAND_HZ 0.8
#define BREATH_OVER_NOISE 0.7
#define LEAST_BREATH_G 0.0004
#define LIFE_OVER_NOISE 1.4
#define LIFE_MEMORY_S 30

/* Magnets and motors nearby disturb the field, so it must show the breath more clearly. */
#define LEAST_FIELD_SWING_UT 0.05
#define FIELD_EXTRA_SHARE 0.15
/* A slow heart rocks the chest too, and must not pass for fast breathing. */
#define PULSE_LIKENESS 0.08

/* One sensor's unbroken run of samples. */
struct stretch {
    enum reason broken; /* why there is none, or REASON_NONE */
    double start_s, time_s;
    struct resampler resampler;
};

struct chest {
    struct chest_settings settings;
    struct stretch acceleration, field;
    /* Running means, from one raw sample to the next. */
    int steps;
    double step_s, step_g2;
    float last_g[AXES];

    struct gate gate;
    bool moving;
    struct vibration vibration;
    struct heart heart;
    struct sway tilt, turn;
    struct held pulse, breathing;
    double life_at_s;
};

struct chest *chest_new(const struct chest_settings *settings)
{
    struct chest *chest = calloc(1, sizeof *chest);

    if (!chest)
        return NULL;
    chest->settings = *settings;
    chest->life_at_s = -INFINITY;
    return chest;
}

void chest_free(struct chest *chest)
{
    free(chest);
}

enum arrival {
    ARRIVAL_REFUSED,
    ARRIVAL_FIRST,
    ARRIVAL_NEXT,
};

static enum arrival stretch_take(struct stretch *stretch, const struct sample *sample,
                                 double longest_step_s, double grid_hz)
{
    bool continues = stretch->broken == REASON_NONE && !(sample->flags & SAMPLE_AFTER_GAP) &&
                     sample->time_s - stretch->time_s <= longest_step_s;

    stretch->time_s = sample->time_s;
    for (int axis = 0; axis < AXES; axis++) {
        if (!(fabsf(sample->value[axis]) < LARGEST_VALUE)) {
            stretch->broken = REASON_SENSOR_FAULT;
            return ARRIVAL_REFUSED;
        }
    }
    if (continues) {
        resampler_push(&stretch->resampler, sample->time_s, sample->value);
        return ARRIVAL_NEXT;
    }
    stretch->broken = REASON_NONE;
    stretch->start_s = sample->time_s;
    resampler_start(&stretch->resampler, grid_hz, AXES, sample->time_s, sample->value);
    return ARRIVAL_FIRST;
}

static enum reason stretch_obstacle(const struct stretch *stretch, double now_s, double settling_s)
{
    if (stretch->broken != REASON_NO_SENSOR && now_s - stretch->time_s > SILENCE_S)
        return REASON_NO_DATA;
    if (stretch->broken != REASON_NONE)
        return stretch->broken;
    return stretch->time_s - stretch->start_s < settling_s ? REASON_SETTLING : REASON_NONE;
}

static void restart(struct chest *chest, const float first_g[AXES])
{
    chest->steps = 0;
    gate_start(&chest->gate, chest->settings.gate_g_per_s, first_g);
    vibration_start(&chest->vibration);
    heart_start(&chest->heart);
    sway_start(&chest->tilt, CHEST_GRID_HZ, first_g);
}

static void follow_steps(struct chest *chest, double step_s, const float acceleration_g[AXES])
{
    double step_g2 = 0;

    for (int axis = 0; axis < AXES; axis++) {
        double step_g = acceleration_g[axis] - chest->last_g[axis];

        step_g2 += step_g * step_g;
    }
    if (chest->steps < STATISTICS_SAMPLES)
        chest->steps++;

    double weight = 1.0 / chest->steps;

    chest->step_s += weight * (step_s - chest->step_s);
    /* The tiny term keeps a constant input from decaying into slow, subnormal numbers. */
    chest->step_g2 += weight * (step_g2 - chest->step_g2) + 1e-30;
}

void chest_push_acceleration(struct chest *chest, const struct sample *acceleration)
{
    double step_s = acceleration->time_s - chest->acceleration.time_s, cell_time_s;
    enum arrival arrival =
        stretch_take(&chest->acceleration, acceleration, LONGEST_STEP_S, CHEST_GRID_HZ);
    float cell_g[AXES];

    if (arrival == ARRIVAL_REFUSED)
        return;
    if (arrival == ARRIVAL_FIRST)
        restart(chest, acceleration->value);
    else
        follow_steps(chest, step_s, acceleration->value);
    for (int axis = 0; axis < AXES; axis++)
        chest->last_g[axis] = acceleration->value[axis];
    while (resampler_next(&chest->acceleration.resampler, &cell_time_s, cell_g)) {
        struct gated gated = gate_step(&chest->gate, cell_g);

        chest->moving = gated.moving;
        vibration_push(&chest->vibration, &gated);
        sway_push(&chest->tilt, cell_g, gated.moving);
    }
}

void chest_push_field(struct chest *chest, const struct sample *field)
{
    enum arrival arrival = stretch_take(&chest->field, field, LONGEST_FIELD_STEP_S, FIELD_GRID_HZ);
    float cell_ut[AXES];
    double cell_time_s;

    if (arrival == ARRIVAL_REFUSED)
        return;
    if (arrival == ARRIVAL_FIRST)
        sway_start(&chest->turn, FIELD_GRID_HZ, field->value);
    while (resampler_next(&chest->field.resampler, &cell_time_s, cell_ut))
        sway_push(&chest->turn, cell_ut, chest->moving);
}

static struct reading measure_pulse(struct chest *chest, double now_s)
{
    enum reason obstacle = stretch_obstacle(&chest->acceleration, now_s, HEART_SETTLING_S);

    if (obstacle != REASON_NONE)
        return reading_absent(obstacle);
    if (chest->step_s * LEAST_HEART_HZ > 1)
        return reading_absent(REASON_LOW_RATE);
    if (100 * vibration_moving_share(&chest->vibration) > chest->settings.max_moving_percent) {
        heart_coast(&chest->heart);
        return reading_absent(REASON_MOTION);
    }
    return heart_update(&chest->heart, &chest->vibration, chest->settings.min_heart_fit);
}

/* The deviation that the sensor's own white noise gives the tilt. */
static double tilt_noise_g(const struct chest *chest)
{
    double noise_g = fmin(sqrt(chest->step_g2 / (2 * AXES)), MOST_NOISE_G);

    return noise_g * sqrt(SWAY_CHANNELS * 2 * SWAY_BAND_HZ * chest->step_s);
}

/* A turn about the vertical, as on one's side, leaves gravity still but moves the field. */
static struct reading breathing_from_field(const struct chest *chest, double now_s)
{
    struct breath_limits limits = {LEAST_FIELD_SWING_UT,
                                   chest->settings.min_breath_percent / 100 + FIELD_EXTRA_SHARE};

    if (stretch_obstacle(&chest->field, now_s, BREATH_SETTLING_S) != REASON_NONE ||
        now_s - chest->life_at_s > LIFE_MEMORY_S)
        return reading_absent(REASON_NO_BREATH);
    return breath_find(&chest->turn, limits).reading;
}

/* Also notes the signs of life in the tilt. */
static struct reading measure_breathing(struct chest *chest, double now_s)
{
    enum reason obstacle = stretch_obstacle(&chest->acceleration, now_s, BREATH_SETTLING_S);

    if (obstacle != REASON_NONE)
        return reading_absent(obstacle);
    if (100 * sway_moving_share(&chest->tilt) > chest->settings.max_moving_percent)
        return reading_absent(REASON_MOTION);

    double noise_g = tilt_noise_g(chest);
    struct breath_limits limits = {fmax(LEAST_BREATH_G, BREATH_OVER_NOISE * noise_g),
                                   chest->settings.min_breath_percent / 100};
    struct breath breath = breath_find(&chest->tilt, limits);

    if (reading_has_value(&breath.reading) ||
        breath.swing > fmax(chest->settings.min_life_g, LIFE_OVER_NOISE * noise_g))
        chest->life_at_s = now_s;
    return reading_has_value(&breath.reading) ? breath.reading : breathing_from_field(chest, now_s);
}

/* Only a failure that may pass by itself is covered. */
static struct reading hold(struct held *held, struct reading fresh, double now_s)
{
    bool may_pass = fresh.reason == REASON_MOTION || fresh.reason == REASON_NO_PULSE ||
                    fresh.reason == REASON_NO_BREATH;

    return reading_hold(held, fresh, may_pass, HOLD_S, now_s);
}

struct chest_readings chest_update(struct chest *chest, double now_s)
{
    struct reading pulse = hold(&chest->pulse, measure_pulse(chest, now_s), now_s);

    if (reading_has_value(&pulse) || pulse.reason == REASON_MOTION)
        chest->life_at_s = now_s;

    struct reading breathing = measure_breathing(chest, now_s);
    bool is_calm = reading_has_value(&breathing) || breathing.reason == REASON_NO_BREATH;

    if (fabs(reading_value_or_nan(&breathing) / reading_value_or_nan(&pulse) - 1) < PULSE_LIKENESS)
        breathing = reading_absent(REASON_NO_BREATH);
    return (struct chest_readings){
        .pulse = pulse,
        .breathing = hold(&chest->breathing, breathing, now_s),
        .shows_life = !is_calm || now_s - chest->life_at_s <= LIFE_MEMORY_S,
    };
}
