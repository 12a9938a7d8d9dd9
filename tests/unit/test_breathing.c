#include "unit/suite.h"

#include <math.h>
#include <stdlib.h>

#include "base/macros.h"
#include "config/settings.h"
#include "dsp/periodogram.h"
#include "optical/optical.h"

#define RATE_HZ 50

/* A finger at 84 bpm, whose wave each breath changes by these shares. */
struct breather {
    double per_min, level, height, timing;
    double noise_counts;
    struct optical *optical;
    double beat_phase;
    int samples;
    unsigned short seed[3];
};

static void start(struct breather *breather)
{
    struct settings settings;

    settings_defaults(&settings);
    breather->optical = optical_new(&settings.monitor.optical);
    ck_assert_ptr_nonnull(breather->optical);
}

static void push_light(struct breather *breather)
{
    double time_s = (double)++breather->samples / RATE_HZ;
    double breath = sin(2 * M_PI * breather->per_min / 60 * time_s);

    breather->beat_phase += 1.4 * (1 + breather->timing * breath) / RATE_HZ;

    double phase = fmod(breather->beat_phase, 1);
    double beat = exp(-pow((phase - 0.2) / 0.09, 2)) + 0.4 * exp(-pow((phase - 0.5) / 0.13, 2));
    double y = beat * (1 + breather->height * breath) + breather->level * breath;
    double noise = breather->noise_counts * (erand48(breather->seed) - 0.5) * sqrt(12);
    float counts = (float)(100000 - 1000 * y + noise);

    optical_push(breather->optical,
                 &(struct sample){SENSOR_OPTICAL, 0, time_s, {NAN, counts, NAN, NAN, NAN}});
}

static struct reading breathe(struct breather *breather, int seconds)
{
    struct optical_readings readings = {0};

    while (seconds-- > 0) {
        for (int i = 0; i < RATE_HZ; i++)
            push_light(breather);
        optical_update(breather->optical, (double)breather->samples / RATE_HZ, &readings);
    }
    return readings.breathing;
}

static const struct breather breathers[] = {
    {.per_min = 7, .level = 0.2, .height = 0.1, .timing = 0.04, .noise_counts = 10},
    {.per_min = 33, .level = 0.2, .height = 0.1, .timing = 0.04, .noise_counts = 10},
    {.per_min = 12, .level = 0.1, .noise_counts = 10},
    {.per_min = 18, .height = 0.15, .noise_counts = 10},
    {.per_min = 15, .timing = 0.06, .noise_counts = 10},
};

START_TEST(each_sign_gives_the_rate)
{
    struct breather breather = breathers[_i];

    start(&breather);
    ck_assert_int_eq(breathe(&breather, 15).reason, REASON_SETTLING);
    breathe(&breather, 20);
    for (int second = 0; second < 20; second++) {
        struct reading reading = breathe(&breather, 1);

        ck_assert_int_eq(reading.source, SOURCE_OPTICAL);
        ck_assert_double_eq_tol(reading.value, breather.per_min, 0.5);
    }
    optical_free(breather.optical);
}
END_TEST

START_TEST(a_held_breath_gives_no_rate_even_in_noise)
{
    struct breather breather = {14, 0.2, 0.1, 0.04, .noise_counts = 5 + 30 * _i};

    start(&breather);
    ck_assert_int_eq(breathe(&breather, 60).reason, REASON_NONE);
    breather.per_min = 0;
    breathe(&breather, 30);
    for (int second = 0; second < 120; second++)
        ck_assert_int_eq(breathe(&breather, 1).reason, REASON_NO_BREATH);
    optical_free(breather.optical);
}
END_TEST

START_TEST(the_periodogram_places_a_sine_at_uneven_times)
{
    float times_s[100], values[COUNT_OF(times_s)], power[41];
    struct periodogram plan = {times_s, COUNT_OF(times_s), 0.1, 0.01, COUNT_OF(power)};
    unsigned short seed[3] = {0};

    for (size_t i = 0; i < plan.samples; i++) {
        times_s[i] = 0.3f * ((float)i + (float)erand48(seed));
        values[i] = 2 * sinf((float)(2 * M_PI * 0.3) * times_s[i]);
    }
    periodogram_take(&plan, 1, (const float *[]){values}, (float *[]){power});
    ck_assert_double_eq_tol(power[20], 4, 0.3);
    ck_assert_double_eq_tol(periodogram_band(power, plan.bins, 20, 4).centre, 20, 0.2);
    ck_assert_double_lt(power[0], 0.1);
}
END_TEST

SUITE(breathing)
{
    tcase_add_loop_test(tests, each_sign_gives_the_rate, 0, COUNT_OF(breathers));
    tcase_add_loop_test(tests, a_held_breath_gives_no_rate_even_in_noise, 0, 3);
    tcase_add_test(tests, the_periodogram_places_a_sine_at_uneven_times);
}
