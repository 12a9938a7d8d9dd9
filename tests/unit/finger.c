#include "unit/finger.h"

#include <check.h>
#include <math.h>
#include <stdlib.h>

#include "config/settings.h"

struct finger finger_healthy(void)
{
    struct settings settings;

    settings_defaults(&settings);
    return (struct finger){
        .settings = settings.monitor.optical,
        .rate_hz = 100,
        .bpm = 72,
        .depth = 0.01,
        .ratio = 0.5,
        .counts = {100000, 120000, NAN, NAN, NAN},
        .noise_counts = 10,
        .ceiling_counts = INFINITY,
        .shake_hz = 2,
        .shake_depth_per_g = 0.04,
        .seed = {7, 8, 9},
    };
}

/* Even, with a standard deviation of 1. */
static double noise(struct finger *finger)
{
    return (erand48(finger->seed) - 0.5) * sqrt(12);
}

/* From 0 to about 1: a quick upstroke and a reflected wave, both quicker at a fast pulse. */
static double wave(struct finger *finger, double time_s)
{
    if (time_s >= finger->beat_s + finger->interval_s) {
        finger->beat_s += finger->interval_s;
        finger->interval_s = 60 / finger->bpm * (1 + finger->unevenness * noise(finger));
        finger->beats++;
    }

    double phase = (time_s - finger->beat_s) / fmin(finger->interval_s, 0.9);

    return exp(-pow((phase - 0.25) / 0.11, 2)) + 0.4 * exp(-pow((phase - 0.52) / 0.17, 2));
}

/* Steps at `shake_hz`, and an arm's swing at half of that. */
static double shake(const struct finger *finger, double time_s, enum axis axis)
{
    double angle = 2 * M_PI * finger->shake_hz * time_s;

    return finger->shake_g * (axis == AXIS_Z   ? sin(angle)
                              : axis == AXIS_X ? sin(angle / 2) / 2
                                               : 0);
}

static void give_motion(struct finger *finger)
{
    while (finger->motion_hz > 0 && finger->motion_s < finger->second + finger->motion_lead_s) {
        struct sample sample = {SENSOR_WRIST, 0, finger->motion_s, {0, 0, -1}};

        for (enum axis axis = 0; axis < AXES; axis++)
            sample.value[axis] +=
                (float)(shake(finger, sample.time_s, axis) + 0.003 * noise(finger));
        optical_push_motion(finger->optical, &sample);
        finger->motion_s += 1 / finger->motion_hz;
    }
    finger->motion_s = fmax(finger->motion_s, finger->second + finger->motion_lead_s);
}

static void give_sample(struct finger *finger)
{
    double time_s = finger->time_s + finger->jitter * (erand48(finger->seed) - 1) / finger->rate_hz;
    double depth = finger->depth * wave(finger, time_s);
    double room = finger->room_counts * (1 + sin(2 * M_PI * 1.7 * time_s));
    double shaken = finger->shake_depth_per_g *
                    (shake(finger, time_s - 0.1, AXIS_Z) + shake(finger, time_s - 0.2, AXIS_X));
    struct sample sample = {SENSOR_OPTICAL, finger->next_flags, time_s, {0}};

    finger->drift += finger->sway * noise(finger) / sqrt(finger->rate_hz) - finger->drift / 500;
    for (int i = 0; i < LIGHT_CHANNELS; i++) {
        double y = (i == LIGHT_RED ? finger->ratio : 1) * depth + finger->drift + shaken;
        double light = finger->counts[i] * exp(-y) + room + finger->noise_counts * noise(finger);

        sample.value[i] =
            (float)round(light > finger->ceiling_counts ? finger->ceiling_counts : light);
    }
    finger->next_flags = 0;
    if (!finger->is_silent)
        optical_push(finger->optical, &sample);
}

void finger_run(struct finger *finger, int seconds)
{
    if (!finger->optical)
        finger->optical = optical_new(&finger->settings);
    ck_assert_ptr_nonnull(finger->optical);
    while (seconds-- > 0) {
        finger->second++;
        give_motion(finger);
        while (finger->time_s < finger->second) {
            give_sample(finger);
            finger->time_s += 1 / finger->rate_hz;
        }
        optical_update(finger->optical, finger->second, &finger->readings);
    }
}

void finger_free(struct finger *finger)
{
    optical_free(finger->optical);
}

void finger_expect_pulse(struct finger *finger, int seconds, double tolerance_bpm)
{
    while (seconds-- > 0) {
        finger_run(finger, 1);
        ck_assert_int_eq(finger->readings.pulse.reason, REASON_NONE);
        ck_assert_double_eq_tol(finger->readings.pulse.value, finger->bpm, tolerance_bpm);
    }
}

void finger_expect_nothing(struct finger *finger, int seconds, enum reason reason)
{
    while (seconds-- > 0) {
        finger_run(finger, 1);
        ck_assert_int_eq(finger->readings.pulse.reason, reason);
        ck_assert_int_eq(finger->readings.spo2.reason, reason);
        ck_assert_int_eq(finger->readings.perfusion.reason, reason);
    }
}
