#include "unit/torso.h"

#include <check.h>
#include <math.h>
#include <stdlib.h>

#include "config/settings.h"

#define COUNTS_PER_G 256
#define FIELD_STEP_S 0.1
#define FIELD_NOISE_UT 0.3

static const double field_ut[AXES] = {20, 25, 35};

struct torso torso_resting(void)
{
    struct settings settings;

    settings_defaults(&settings);

    struct torso torso = {
        .rate_hz = 100,
        .up = {1, 0, 0},
        .turn_axis = {0, 1, 0},
        .bpm = 72,
        .beat_g = 0.025,
        .breaths_per_min = 15,
        .breath_rad = 0.01,
        .noise_g = 0.0035,
        .chest = chest_new(&settings.monitor.chest),
        .seed = {1, 2, 3},
    };

    ck_assert_ptr_nonnull(torso.chest);
    return torso;
}

struct torso torso_lifeless(void)
{
    struct torso torso = torso_resting();

    torso.beat_g = torso.breath_rad = 0;
    return torso;
}

void torso_free(struct torso *torso)
{
    chest_free(torso->chest);
}

static double noise(struct torso *torso)
{
    return 2 * (erand48(torso->seed) + erand48(torso->seed) + erand48(torso->seed) - 1.5);
}

static double ringing(double age_s, double hz, double decay_s)
{
    return age_s < 0 ? 0 : exp(-age_s / decay_s) * sin(2 * M_PI * hz * age_s);
}

/* Both heart sounds. The second comes earlier when the heart is fast. */
static double beat_g(const struct torso *torso)
{
    double period_s = 60 / torso->bpm, age_s = fmod(torso->beat_phase, 1) * period_s;

    return torso->beat_g *
           (ringing(age_s, 13, 0.06) + 0.4 * ringing(age_s - 0.34 * sqrt(period_s), 19, 0.04));
}

static double turned(const struct torso *torso, const double vector[AXES], int axis)
{
    int next = (axis + 1) % AXES, last = (axis + 2) % AXES;
    double angle = torso->breath_rad * sin(2 * M_PI * torso->breath_phase);

    return vector[axis] +
           angle * (torso->turn_axis[next] * vector[last] - torso->turn_axis[last] * vector[next]);
}

static void push_acceleration(struct torso *torso)
{
    struct sample sample = {SENSOR_CHEST, torso->next_flags, torso->time_s, {0}};
    double step_phase = torso->time_s * torso->steps_per_min / 60;
    double step_g = sin(2 * M_PI * step_phase) + ringing(fmod(step_phase, 1), 6, 0.1);
    double shake_g = torso->shake_g * sin(2 * M_PI * torso->shake_hz * torso->time_s);

    for (int axis = 0; axis < AXES; axis++) {
        double g = turned(torso, torso->up, axis) + torso->step_g * step_g * torso->up[axis] +
                   (beat_g(torso) + shake_g) / (axis + 1) + torso->noise_g * noise(torso);

        sample.value[axis] = (float)(round(g * COUNTS_PER_G) / COUNTS_PER_G);
    }
    torso->next_flags = 0;
    chest_push_acceleration(torso->chest, &sample);
}

static void push_field(struct torso *torso)
{
    struct sample sample = {SENSOR_MAGNETOMETER, 0, torso->time_s, {0}};

    for (int axis = 0; axis < AXES; axis++)
        sample.value[axis] = (float)(turned(torso, field_ut, axis) + FIELD_NOISE_UT * noise(torso));
    torso->field_time_s = torso->time_s + FIELD_STEP_S;
    chest_push_field(torso->chest, &sample);
}

void torso_run(struct torso *torso, int seconds)
{
    while (seconds-- > 0) {
        torso->second++;
        while (torso->time_s <= torso->second) {
            if (!torso->is_silent)
                push_acceleration(torso);
            if (torso->has_field && torso->time_s >= torso->field_time_s)
                push_field(torso);
            torso->time_s += 1 / torso->rate_hz;
            torso->beat_phase += torso->bpm / 60 / torso->rate_hz;
            torso->breath_phase += torso->breaths_per_min / 60 / torso->rate_hz;
        }
        torso->readings = chest_update(torso->chest, torso->second);
    }
}
