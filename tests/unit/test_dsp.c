#include "unit/suite.h"

#include <math.h>
#include <stdlib.h>

#include "base/macros.h"
#include "dsp/biquad.h"
#include "dsp/cholesky.h"
#include "dsp/correlation.h"
#include "dsp/despiker.h"
#include "dsp/fir.h"
#include "dsp/resampler.h"
#include "dsp/ring.h"
#include "dsp/spectrum.h"
#include "dsp/stats.h"

#define RATE_HZ 100
#define TAPS 513

static double biquad_gain(struct biquad filter, double hz)
{
    double energy = 0;

    for (int i = 0; i < 20 * RATE_HZ; i++) {
        double output = biquad_step(&filter, sin(2 * M_PI * hz * i / RATE_HZ));

        energy += i >= 10 * RATE_HZ ? output * output : 0;
    }
    return sqrt(2 * energy / (10 * RATE_HZ));
}

START_TEST(filters_are_3_db_down_at_their_cutoff)
{
    struct biquad low = biquad_lowpass(20, RATE_HZ, BUTTERWORTH_Q);
    struct biquad high = biquad_highpass(20, RATE_HZ, BUTTERWORTH_Q);

    ck_assert_double_eq_tol(biquad_gain(low, 20), M_SQRT1_2, 1e-6);
    ck_assert_double_eq_tol(biquad_gain(high, 20), M_SQRT1_2, 1e-6);
    ck_assert_double_eq_tol(biquad_gain(biquad_first_order_highpass(2, RATE_HZ), 2), M_SQRT1_2,
                            1e-6);
    ck_assert_double_eq_tol(biquad_gain(low, 1), 1, 1e-3);
    ck_assert_double_lt(biquad_gain(high, 1), 0.003);
}
END_TEST

START_TEST(a_settled_filter_makes_no_transient)
{
    struct biquad low = biquad_lowpass(3, RATE_HZ, BUTTERWORTH_Q);
    struct biquad high = biquad_highpass(0.25, RATE_HZ, BUTTERWORTH_Q);

    biquad_settle(&low, 7);
    biquad_settle(&high, 7);
    for (int i = 0; i < RATE_HZ; i++) {
        ck_assert_double_eq_tol(biquad_step(&low, 7), 7, 1e-9);
        ck_assert_double_eq_tol(biquad_step(&high, 7), 0, 1e-9);
    }
    biquad_reset(&low);
    ck_assert_double_eq_tol(biquad_step(&low, 0), 0, 1e-20);
}
END_TEST

static int by_value(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

START_TEST(the_median_is_that_of_the_sorted_values)
{
    unsigned short seed[3] = {1, 2, 3};
    double values[40], sorted[40];

    ck_assert_double_nan(stats_median(values, 0));
    for (size_t round = 0; round < 400; round++) {
        size_t count = 1 + round % COUNT_OF(values);

        for (size_t i = 0; i < count; i++)
            values[i] = sorted[i] = floor(12 * erand48(seed));
        qsort(sorted, count, sizeof *sorted, by_value);
        ck_assert_double_eq(stats_median(values, count),
                            (sorted[(count - 1) / 2] + sorted[count / 2]) / 2);
    }
}
END_TEST

START_TEST(skewness_is_the_third_moment)
{
    ck_assert_float_eq_tol(stats_skewness((float[]){3, -1, -1, -1}, 4), 2 / sqrtf(3), 1e-6);
    ck_assert_float_eq(stats_skewness((float[]){0, 0}, 2), 0);
}
END_TEST

START_TEST(a_ring_gives_its_latest_values_in_order)
{
    float storage[RING_STORAGE(5)];
    struct ring ring = ring_over(storage, 5);

    for (int pushed = 1; pushed <= 12; pushed++) {
        ring_push(&ring, (float)pushed);
        ck_assert_uint_eq(ring.count, pushed < 5 ? pushed : 5);
        for (size_t i = 0; i < ring.count; i++)
            ck_assert_float_eq(ring_latest(&ring, ring.count)[i], pushed - ring.count + 1 + i);
    }
}
END_TEST

static const double input_rates_hz[] = {20, 64, 100, 1000};

START_TEST(a_jittered_ramp_lands_on_the_grid)
{
    unsigned short seed[3] = {4, 5, 6};
    const double start_s = 3e7; /* a year into a run */
    struct resampler resampler;
    double time_s = 0, cell_s;
    float value = 0;
    int cells = 0;

    resampler_start(&resampler, RATE_HZ, 1, start_s, &value);
    while (time_s < 2) {
        time_s += (0.5 + erand48(seed)) / input_rates_hz[_i];
        resampler_push(&resampler, start_s + time_s, &(float){(float)time_s});
        while (resampler_next(&resampler, &cell_s, &value)) {
            ck_assert_double_eq_tol(cell_s - start_s, (cells++ + 0.5) / RATE_HZ, 1e-6);
            ck_assert_double_eq_tol(value, cell_s - start_s, 1e-5);
        }
    }
    ck_assert_int_eq(cells, (int)(time_s * RATE_HZ));
}
END_TEST

START_TEST(lamp_flicker_does_not_alias)
{
    struct resampler resampler;
    double cell_s;
    float value = 0;

    resampler_start(&resampler, RATE_HZ, 1, 0, &value);
    for (int i = 1; i < 1000; i++) {
        resampler_push(&resampler, i / 1000.0, &(float){(float)sin(2 * M_PI * 101 * i / 1000)});
        while (resampler_next(&resampler, &cell_s, &value))
            ck_assert_float_lt(fabsf(value), 0.02);
    }
}
END_TEST

START_TEST(a_spike_goes_and_a_step_stays)
{
    struct despiker despiker = despiker_start(0);

    for (int i = 1; i < 100; i++) {
        float input = (float)(i % 2 + (i == 30) * 500 + (i >= 60) * 500);

        ck_assert_float_eq_tol(despiker_step(&despiker, input), i > 60 ? 500.5 : 0.5, 0.51);
    }
}
END_TEST

static const struct {
    double hz, gain;
} fir_gains[] = {{0, 0}, {0.25, 0}, {0.7, 0.5}, {1.2, 1}, {3.5, 1}, {4, 0.5}, {5, 0}};

START_TEST(the_band_pass_has_its_gain_from_samples_and_from_differences)
{
    float taps[TAPS], wave[TAPS], differences[TAPS] = {0};

    for (int i = 0; i < TAPS; i++) {
        wave[i] = (float)cos(2 * M_PI * fir_gains[_i].hz * (i - (TAPS - 1) / 2.0) / RATE_HZ);
        differences[i] = i ? wave[i] - wave[i - 1] : 0;
    }
    fir_bandpass(taps, TAPS, 0.7, 4, RATE_HZ);

    float gain = stats_dot(taps, wave, TAPS);

    ck_assert_float_eq_tol(gain, fir_gains[_i].gain, 0.01);
    fir_take_differences(taps, TAPS);
    ck_assert_float_eq_tol(stats_dot(taps, differences, TAPS), gain, 1e-5);
}
END_TEST

START_TEST(autocorrelation_peaks_between_samples)
{
    float wave[200], negative[200], by_lag[20];

    for (size_t i = 0; i < COUNT_OF(wave); i++) {
        wave[i] = (float)sin(2 * M_PI * (double)i / 12.4);
        negative[i] = -3 * wave[i];
    }
    correlation_by_lag(wave, COUNT_OF(wave), by_lag, COUNT_OF(by_lag));
    ck_assert_float_eq_tol(by_lag[0], 1, 1e-6);
    ck_assert_float_eq_tol(peak_at(by_lag, 12).place, 12.4, 0.05);
    ck_assert_float_eq_tol(peak_at(by_lag, 12).height, 0.97, 0.01);
    ck_assert_float_eq_tol(correlation_of(wave, negative, COUNT_OF(wave)), -1, 1e-6);
}
END_TEST

START_TEST(a_spectrum_puts_a_sine_in_its_bin)
{
    struct spectrum *spectrum = spectrum_new(100, 0.2, 400);
    float values[100];
    float complex bins[9];

    for (int i = 0; i < 100; i++)
        values[i] = (float)cos(2 * M_PI * 60 * i / 400);
    spectrum_take(spectrum, values, 56, 9, bins);
    spectrum_free(spectrum);
    /* Half of the samples' count, less what the taper takes. */
    ck_assert_float_eq_tol(crealf(bins[4]), 45, 0.1);
    ck_assert_float_eq_tol(cimagf(bins[4]), 0, 0.1);
    ck_assert_float_lt(cabsf(bins[0]), 6);
}
END_TEST

START_TEST(cholesky_solves_what_is_positive_definite_and_refuses_the_rest)
{
    double matrix[] = {4, NAN, NAN, 12, 37, NAN, -16, -43, 98}, vector[] = {-20, -43, 192};
    double indefinite[] = {1, 0, 2, 1};

    ck_assert(cholesky_factor(matrix, 3));
    cholesky_solve(matrix, 3, vector);
    for (int i = 0; i < 3; i++)
        ck_assert_double_eq_tol(vector[i], i + 1, 1e-9);
    ck_assert(!cholesky_factor(indefinite, 2));
}
END_TEST

SUITE(dsp)
{
    tcase_add_test(tests, a_spectrum_puts_a_sine_in_its_bin);
    tcase_add_test(tests, cholesky_solves_what_is_positive_definite_and_refuses_the_rest);
    tcase_add_test(tests, filters_are_3_db_down_at_their_cutoff);
    tcase_add_test(tests, a_settled_filter_makes_no_transient);
    tcase_add_test(tests, the_median_is_that_of_the_sorted_values);
    tcase_add_test(tests, skewness_is_the_third_moment);
    tcase_add_test(tests, a_ring_gives_its_latest_values_in_order);
    tcase_add_loop_test(tests, a_jittered_ramp_lands_on_the_grid, 0, COUNT_OF(input_rates_hz));
    tcase_add_test(tests, lamp_flicker_does_not_alias);
    tcase_add_test(tests, a_spike_goes_and_a_step_stays);
    tcase_add_loop_test(tests, the_band_pass_has_its_gain_from_samples_and_from_differences, 0,
                        COUNT_OF(fir_gains));
    tcase_add_test(tests, autocorrelation_peaks_between_samples);
}
