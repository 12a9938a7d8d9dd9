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

static void give_sample(struct finger *finger)
{
    double time_s = finger->time_s + finger->jitter * (erand48(finger->seed) - 1) / finger->rate_hz;
    double depth = finger->depth * wave(finger, time_s);
    double room = finger->room_counts * (1 + sin(2 * M_PI * 1.7 * time_s));
    struct sample sample = {SENSOR_OPTICAL, finger->next_flags, time_s, {0}};

    finger->drift += finger->sway * noise(finger) / sqrt(finger->rate_hz) - finger->drift / 500;
    for (int i = 0; i < LIGHT_CHANNELS; i++) {
        double y = (i == LIGHT_RED ? finger->ratio : 1) * depth + finger->drift;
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
