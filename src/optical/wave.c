#include "optical/wave.h"

#include <math.h>

#define LOWPASS_HZ 5
#define HIGHPASS_HZ 0.5
#define STEPS_PER_SLOPE (WAVE_GRID_HZ / WAVE_SLOPE_HZ)
#define RECENT_STEP_WEIGHT 0.4f

static void start_trace(struct wave_trace *trace, float light)
{
    trace->steps = ring_over(trace->step_storage, WAVE_STEPS);
    trace->slopes = ring_over(trace->slope_storage, WAVE_SLOPES);
    trace->lowpass[0] = biquad_lowpass(LOWPASS_HZ, WAVE_GRID_HZ, BUTTERWORTH4_Q1);
    trace->lowpass[1] = biquad_lowpass(LOWPASS_HZ, WAVE_GRID_HZ, BUTTERWORTH4_Q2);
    trace->highpass = biquad_first_order_highpass(HIGHPASS_HZ, WAVE_SLOPE_HZ);
    trace->light = light;
    trace->recent_step = 0;
}

void wave_start(struct wave *wave, size_t channels, bool has_level, double time_s,
                const float *light)
{
    wave->channels = channels;
    wave->has_level = has_level;
    wave->step_count = 0;
    wave->mask_until_s = -INFINITY;
    wave->second_sum = wave->last_second_sum = 0;
    wave->rises = ring_over(wave->rise_storage, WAVE_SLOPES);
    wave->shifts = ring_over(wave->shift_storage, WAVE_WINDOW_S);
    resampler_start(&wave->resampler, WAVE_GRID_HZ, channels, time_s, light);
    for (size_t i = 0; i < channels; i++)
        start_trace(&wave->traces[i], light[i]);
}

void wave_stop(struct wave *wave)
{
    wave->channels = 0;
    wave->step_count = 0;
}

void wave_mask_until(struct wave *wave, double time_s)
{
    wave->mask_until_s = time_s;
}

static float take_step(struct wave_trace *trace, float light, bool has_level, bool masked)
{
    float step = trace->light - light;

    /* The difference of logarithms, to third order, at the cost of one division. */
    if (has_level)
        step /= (trace->light + light) / 2;
    trace->light = light;
    if (masked)
        return trace->recent_step;
    trace->recent_step += RECENT_STEP_WEIGHT * (step - trace->recent_step);
    /* Steady light would let it decay into subnormal numbers, which are slow. */
    if (fabsf(trace->recent_step) < 1e-20f)
        trace->recent_step = 0;
    return step;
}

static void follow_level(struct wave *wave, float light)
{
    wave->second_sum += light;
    if (wave->step_count % WAVE_GRID_HZ)
        return;
    if (wave->has_level && wave->last_second_sum > 0)
        ring_push(&wave->shifts, fabsf(wave->second_sum / wave->last_second_sum - 1));
    wave->last_second_sum = wave->second_sum;
    wave->second_sum = 0;
}

static void take_cell(struct wave *wave, double time_s, const float *light)
{
    bool slope_due = ++wave->step_count % STEPS_PER_SLOPE == 0;

    for (size_t i = 0; i < wave->channels; i++) {
        struct wave_trace *trace = &wave->traces[i];
        float step = take_step(trace, light[i], wave->has_level, time_s < wave->mask_until_s);
        double slope =
            biquad_step(&trace->lowpass[1], biquad_step(&trace->lowpass[0], step * WAVE_GRID_HZ));

        ring_push(&trace->steps, step);
        if (!slope_due)
            continue;
        ring_push(&trace->slopes, (float)biquad_step(&trace->highpass, slope));
        if (i == WAVE_MAIN)
            ring_push(&wave->rises, (float)slope);
    }
    if (slope_due)
        wave->slope_time_s = time_s;
    follow_level(wave, light[WAVE_MAIN]);
}

void wave_push(struct wave *wave, double time_s, const float *light)
{
    float cell[WAVE_CHANNELS];
    double cell_time_s;

    resampler_push(&wave->resampler, time_s, light);
    while (resampler_next(&wave->resampler, &cell_time_s, cell))
        take_cell(wave, cell_time_s, cell);
}

double wave_seconds(const struct wave *wave)
{
    return (double)wave->step_count / WAVE_GRID_HZ;
}

double wave_largest_shift(const struct wave *wave)
{
    const float *shifts = ring_latest(&wave->shifts, wave->shifts.count);
    float largest = 0;

    for (size_t i = 0; i < wave->shifts.count; i++)
        largest = fmaxf(largest, shifts[i]);
    return largest;
}
