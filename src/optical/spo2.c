#include "optical/spo2.h"

#include <math.h>

#include "dsp/fir.h"
#include "dsp/stats.h"

#define BAND_LOW_HZ 0.7
#define BAND_HIGH_HZ 4
/* The band needs no more, so nine outputs in ten are never worked out. */
#define OUTPUT_HZ 10
#define STEPS_PER_OUTPUT (WAVE_GRID_HZ / OUTPUT_HZ)
#define MIN_SECONDS 2
#define BURST_ENERGIES 3
#define MIN_RATIO 0.2
/* Swapped LEDs turn R into 1/R, which is this low only for a person under 70%. */
#define HEALTHY_RATIO 0.75
#define WIRING_PROOF_S 5
/* Motion can also move red more than infrared, but the two then agree less. */
#define SWAP_CORRELATION 0.9
/* A swapped R that wavers about the limit must not come out as a deep desaturation. */
#define SWAP_RELEASE_SHARE 0.75

void spo2_init(struct spo2_meter *meter)
{
    *meter = (struct spo2_meter){0};
    fir_bandpass(meter->taps, SPO2_TAPS, BAND_LOW_HZ, BAND_HIGH_HZ, WAVE_GRID_HZ);
    fir_take_differences(meter->taps, SPO2_TAPS);
}

void spo2_restart(struct spo2_meter *meter)
{
    meter->filtered_steps = 0;
    meter->open_second = (struct spo2_sums){0};
    meter->open_outputs = meter->second_count = meter->next_second = 0;
}

void spo2_skip(struct spo2_meter *meter, const struct wave *wave)
{
    spo2_restart(meter);
    meter->filtered_steps = wave->step_count;
}

void spo2_lose_contact(struct spo2_meter *meter)
{
    meter->in_range_since_contact = meter->looked_swapped = false;
}

static void add_sums(struct spo2_sums *total, struct spo2_sums more)
{
    total->red_red += more.red_red;
    total->red_ir += more.red_ir;
    total->ir_ir += more.ir_ir;
}

static void add_output(struct spo2_meter *meter, double red, double ir)
{
    add_sums(&meter->open_second, (struct spo2_sums){red * red, red * ir, ir * ir});
    if (++meter->open_outputs < OUTPUT_HZ)
        return;
    meter->seconds[meter->next_second] = meter->open_second;
    meter->next_second = (meter->next_second + 1) % WAVE_WINDOW_S;
    if (meter->second_count < WAVE_WINDOW_S)
        meter->second_count++;
    meter->open_second = (struct spo2_sums){0};
    meter->open_outputs = 0;
}

void spo2_take_wave(struct spo2_meter *meter, const struct wave *wave)
{
    const struct ring *ir = &wave->traces[WAVE_MAIN].steps, *red = &wave->traces[WAVE_SECOND].steps;

    while (meter->filtered_steps + STEPS_PER_OUTPUT <= wave->step_count) {
        meter->filtered_steps += STEPS_PER_OUTPUT;

        unsigned long long reach = wave->step_count - meter->filtered_steps + SPO2_TAPS;

        if (reach <= ir->count)
            add_output(meter, stats_dot(meter->taps, ring_latest(red, (size_t)reach), SPO2_TAPS),
                       stats_dot(meter->taps, ring_latest(ir, (size_t)reach), SPO2_TAPS));
    }
}

/* Motion moves both wavelengths alike and pulls R toward 1, so its seconds are left out. */
static struct spo2_sums sum_calm_seconds(const struct spo2_meter *meter)
{
    double red[WAVE_WINDOW_S], ir[WAVE_WINDOW_S];
    struct spo2_sums total = {0};

    for (size_t i = 0; i < meter->second_count; i++) {
        red[i] = meter->seconds[i].red_red;
        ir[i] = meter->seconds[i].ir_ir;
    }

    double red_limit = BURST_ENERGIES * stats_median(red, meter->second_count);
    double ir_limit = BURST_ENERGIES * stats_median(ir, meter->second_count);

    for (size_t i = 0; i < meter->second_count; i++)
        if (meter->seconds[i].red_red <= red_limit && meter->seconds[i].ir_ir <= ir_limit)
            add_sums(&total, meter->seconds[i]);
    return total;
}

/* Until an R has been in range, a high one may be the inverse of a healthy one. */
static enum reason doubt_wiring(struct spo2_meter *meter, const struct optical_settings *settings,
                                double ratio, double correlation)
{
    /* What R is if the noise lies in the other channel, as it does when they are swapped. */
    double highest_ratio = ratio / (correlation * correlation);

    if (ratio > settings->max_ratio && correlation >= SWAP_CORRELATION) {
        meter->looked_swapped = true;
        return REASON_SWAPPED_LEDS;
    }
    if (highest_ratio > settings->max_ratio)
        return REASON_NOISY;
    if (meter->looked_swapped && highest_ratio > SWAP_RELEASE_SHARE * settings->max_ratio)
        return REASON_OUT_OF_RANGE;
    return REASON_NONE;
}

struct reading spo2_read(struct spo2_meter *meter, const struct optical_settings *settings)
{
    if (meter->second_count < MIN_SECONDS)
        return reading_absent(REASON_SETTLING);

    struct spo2_sums sums = sum_calm_seconds(meter);
    double correlation = sums.red_ir / sqrt(sums.red_red * sums.ir_ir);
    /* A regression on the infrared: noise in the weaker red adds nothing to it. */
    double ratio = sums.red_ir / sums.ir_ir;

    if (!(correlation >= settings->min_correlation))
        return reading_absent(REASON_NOISY);
    if (!meter->in_range_since_contact && meter->healthy_seconds < WIRING_PROOF_S) {
        enum reason doubt = doubt_wiring(meter, settings, ratio, correlation);

        if (doubt != REASON_NONE)
            return reading_absent(doubt);
    }
    if (ratio > settings->max_ratio)
        return reading_absent(REASON_BELOW_RANGE);
    if (ratio < MIN_RATIO)
        return reading_absent(REASON_OUT_OF_RANGE);
    meter->in_range_since_contact = true;
    if (ratio < HEALTHY_RATIO && meter->healthy_seconds < WIRING_PROOF_S)
        meter->healthy_seconds++;

    double spo2 = calibration_spo2(&settings->calibration, ratio);

    if (spo2 <= 0)
        return reading_absent(REASON_BELOW_RANGE);
    return reading_of(spo2, SOURCE_OPTICAL, fmin(correlation, 1));
}
