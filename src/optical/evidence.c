#include "optical/evidence.h"

#include <math.h>
#include <string.h>

#include "base/macros.h"
#include "dsp/correlation.h"
#include "dsp/stats.h"

#define TAPER_SHARE 0.15
/* Up to twice the fastest rate. */
#define WIDE_BINS (SLOWEST_BPM + 2 * RATE_BINS - 1)

/* A second with more than this many times the usual energy is a burst, and is turned down. */
#define BURST_ENERGIES 1.5f
#define BURST_REACH (MOTION_RATE_HZ / 2)

#define WINDOW_RIDGE 0.01
#define MEMORY_RIDGE 0.003
#define MEMORY_KEPT_SHARE 0.94

/* A stride, or a turn of the pedals, takes from 0.56 to 1.7 s. */
#define SHORTEST_STRIDE_LAG 14
#define LONGEST_STRIDE_LAG 42
#define LAGS (LONGEST_STRIDE_LAG + 2)

struct spectrum *evidence_spectrum_new(void)
{
    return spectrum_new(MOTION_WINDOW, TAPER_SHARE, (size_t)MOTION_RATE_HZ * SECONDS_PER_MINUTE);
}

static float power_of(float complex bin)
{
    return crealf(bin) * crealf(bin) + cimagf(bin) * cimagf(bin);
}

/* To a mean power of 1 over the rates. */
static float scale_of(const float complex *bins)
{
    float sum = 0;

    for (size_t i = 0; i < RATE_BINS; i++)
        sum += power_of(bins[i]);
    return sum > 1e-20f ? sqrtf(RATE_BINS / sum) : 0;
}

static void quieten_bursts(const float *values, float quiet[MOTION_WINDOW])
{
    float energies[MOTION_WINDOW];
    double sorted[MOTION_WINDOW];

    for (size_t i = 0; i < MOTION_WINDOW; i++) {
        size_t first = i > BURST_REACH ? i - BURST_REACH : 0;
        size_t count =
            (i + BURST_REACH < MOTION_WINDOW ? i + BURST_REACH + 1 : MOTION_WINDOW) - first;

        sorted[i] = energies[i] = stats_dot(values + first, values + first, count) / (float)count;
    }

    float limit = BURST_ENERGIES * (float)stats_median(sorted, MOTION_WINDOW);

    for (size_t i = 0; i < MOTION_WINDOW; i++)
        quiet[i] = energies[i] > limit ? values[i] * limit / energies[i] : values[i];
}

/* The pulse is in step in both channels and noise is not, so their sum counts as a third. */
static void take_power(struct spectrum *spectrum, const float *const *channels, size_t count,
                       float power[WIDE_BINS])
{
    float complex bins[WIDE_BINS], sum[WIDE_BINS] = {0};

    memset(power, 0, WIDE_BINS * sizeof *power);
    for (size_t channel = 0; channel < count; channel++) {
        float quiet[MOTION_WINDOW];

        quieten_bursts(channels[channel], quiet);
        spectrum_take(spectrum, quiet, SLOWEST_BPM, WIDE_BINS, bins);

        float scale = scale_of(bins);

        for (size_t i = 0; i < WIDE_BINS; i++) {
            sum[i] += scale * bins[i];
            power[i] += power_of(scale * bins[i]) / (float)count;
        }
    }

    float scale = scale_of(sum);

    for (size_t i = 0; i < WIDE_BINS; i++)
        power[i] = (power[i] + power_of(scale * sum[i])) / 2;
}

static double energy_of(const float *values)
{
    return stats_dot(values, values, MOTION_WINDOW);
}

static void find_stride(struct evidence *evidence, const struct motion_window *window)
{
    float by_lag[LAGS] = {0};
    double energy = 0;

    for (size_t axis = 0; axis < AXES; axis++) {
        float own[LAGS];
        double own_energy = energy_of(window->axes[axis]);

        correlation_by_lag(window->axes[axis], MOTION_WINDOW, own, LAGS);
        for (size_t lag = 0; lag < LAGS; lag++)
            by_lag[lag] += (float)own_energy * own[lag];
        energy += own_energy;
    }

    struct peak stride = peak_highest(by_lag, SHORTEST_STRIDE_LAG, LONGEST_STRIDE_LAG);
    bool found = stride.height > 0;

    evidence->motion_g = sqrt(energy / MOTION_WINDOW);
    evidence->stride_bpm = found ? SECONDS_PER_MINUTE * MOTION_RATE_HZ / stride.place : 0;
    evidence->periodicity = found ? fmin(stride.height / energy, 1) : 0;
}

/* Returns the share of the main channel's energy that is left. */
static double take_residual(const struct canceller *canceller, double ridge,
                            const struct motion_window *window, struct spectrum *spectrum,
                            float power[WIDE_BINS])
{
    float residuals[WAVE_CHANNELS][MOTION_WINDOW];
    const float *channels[] = {residuals[WAVE_MAIN], residuals[WAVE_SECOND]};

    canceller_apply(canceller, ridge, window, residuals);
    take_power(spectrum, channels, window->light_count, power);
    return energy_of(residuals[WAVE_MAIN]) / energy_of(window->light[WAVE_MAIN]);
}

bool evidence_gather(struct evidence *evidence, const struct motion_window *window,
                     struct spectrum *spectrum, struct canceller *memory)
{
    float power[WIDE_BINS];
    struct canceller latest;

    if (!(energy_of(window->light[WAVE_MAIN]) > 0))
        return false;
    find_stride(evidence, window);
    take_power(spectrum, window->light, window->light_count, power);
    memcpy(evidence->raw, power, sizeof evidence->raw);
    evidence->window_left = evidence->memory_left = 1;
    if (memory) {
        canceller_measure(&latest, window);
        canceller_remember(memory, MEMORY_KEPT_SHARE, &latest);
        evidence->window_left = take_residual(&latest, WINDOW_RIDGE, window, spectrum, power);
    }
    memcpy(evidence->window_residual, power, sizeof evidence->window_residual);
    if (memory)
        evidence->memory_left = take_residual(memory, MEMORY_RIDGE, window, spectrum, power);
    memcpy(evidence->memory_residual, power, sizeof evidence->memory_residual);
    for (size_t i = 0; i < RATE_BINS; i++)
        evidence->overtone[i] = power[SLOWEST_BPM + 2 * i];
    return true;
}
