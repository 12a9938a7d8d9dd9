#include "motion/breath.h"

#include <math.h>

#include "base/macros.h"
#include "dsp/periodogram.h"
#include "dsp/stats.h"

/* 4 to 60 a minute. */
#define FIRST_PER_MIN 4.0
#define STEP_PER_MIN 0.5
#define BINS 113
#define PEAK_REACH_BINS 5
#define CLIP_MEDIANS 2
/* A smooth turn does not close the gate, and the high-pass rings on after it like a slow breath. */
#define RINGING_PER_MIN 9
#define SLOW_SHIFT_MEDIANS 8
#define TAPERED_SHARE 0.15f
/* The spectrum is weighted by the rate, against drift, up to here; the heart lies beyond. */
#define WEIGHT_CORNER_PER_MIN 42
#define MIN_PER_MIN 5
#define MAX_PER_MIN 50

/* The band in which breaths are counted, as shares of the spectrum's rate. */
#define TRACE_LOW_SHARE 0.55
#define TRACE_HIGH_SHARE 1.5
#define HYSTERESIS_DEVIATIONS 0.15f
#define MAX_CROSSINGS 80
/* A breath this much longer than the mean is two, of which one was too shallow to be counted. */
#define LONGEST_BREATH_SHARE 1.4
#define COUNT_WEIGHT 0.7

/* A held breath stills the last seconds long before it has emptied the window. */
#define RECENT_S 10
#define LEAST_RECENT_SHARE 0.35

struct window {
    size_t count;
    float values[SWAY_CHANNELS][SWAY_SAMPLES];
};

static double per_min_at(double bin)
{
    return FIRST_PER_MIN + STEP_PER_MIN * bin;
}

/* A shift of the body is far larger than a breath. Returns the largest swing, in usual ones. */
static double clip_shifts(struct window *window)
{
    float *first = window->values[0], *second = window->values[1];
    float lengths[SWAY_SAMPLES];
    double sorted[SWAY_SAMPLES];

    for (size_t i = 0; i < window->count; i++)
        sorted[i] = lengths[i] = sqrtf(first[i] * first[i] + second[i] * second[i]);

    double usual = stats_median(sorted, window->count);
    float limit = (float)(CLIP_MEDIANS * usual), largest = 0;

    for (size_t i = 0; i < window->count; i++) {
        float scale = lengths[i] > limit ? limit / lengths[i] : 1;

        first[i] *= scale;
        second[i] *= scale;
        largest = lengths[i] > largest ? lengths[i] : largest;
    }
    return usual > 0 ? largest / usual : 0;
}

static void take_spectrum(const struct window *window, float *spectrum)
{
    float times_s[SWAY_SAMPLES], tapered[SWAY_CHANNELS][SWAY_SAMPLES], power[SWAY_CHANNELS][BINS];
    struct periodogram plan = {times_s, window->count, FIRST_PER_MIN / SECONDS_PER_MINUTE,
                               STEP_PER_MIN / SECONDS_PER_MINUTE, BINS};

    for (size_t i = 0; i < window->count; i++) {
        float place = ((float)i + 0.5f) / (float)window->count;
        float rise = fminf(1, fminf(place, 1 - place) / TAPERED_SHARE);

        times_s[i] = (float)i / SWAY_HZ;
        for (int channel = 0; channel < SWAY_CHANNELS; channel++)
            tapered[channel][i] = rise * rise * (3 - 2 * rise) * window->values[channel][i];
    }
    periodogram_take(&plan, SWAY_CHANNELS, (const float *[]){tapered[0], tapered[1]},
                     (float *[]){power[0], power[1]});
    for (size_t bin = 0; bin < BINS; bin++) {
        double ratio = per_min_at((double)bin) / WEIGHT_CORNER_PER_MIN, square = ratio * ratio;

        spectrum[bin] = (power[0][bin] + power[1][bin]) * (float)(ratio / (1 + square * square));
    }
}

/* Breathing in is quicker than breathing out, which puts some power at twice the rate. */
static float share_at(const float *spectrum, size_t peak)
{
    size_t twice = 2 * peak + (size_t)(FIRST_PER_MIN / STEP_PER_MIN);
    float own = periodogram_band(spectrum, BINS, peak, PEAK_REACH_BINS).power;
    float harmonic = periodogram_band(spectrum, BINS, twice, PEAK_REACH_BINS).power;

    return own > 0 ? (own + harmonic) / periodogram_band(spectrum, BINS, 0, BINS).power : 0;
}

static void filter_both_ways(struct biquad filter, float *values, size_t count)
{
    for (size_t i = 0; i < count; i++)
        values[i] = (float)biquad_step(&filter, values[i]);
    biquad_reset(&filter);
    for (size_t i = count; i-- > 0;)
        values[i] = (float)biquad_step(&filter, values[i]);
}

/* The sway near the given rate, in the direction in which it is strongest. */
static void trace_breaths(struct window *window, double per_min, float *trace)
{
    float *first = window->values[0], *second = window->values[1];
    double hz = per_min / SECONDS_PER_MINUTE;
    size_t count = window->count;

    for (int channel = 0; channel < SWAY_CHANNELS; channel++) {
        filter_both_ways(biquad_lowpass(TRACE_HIGH_SHARE * hz, SWAY_HZ, BUTTERWORTH_Q),
                         window->values[channel], count);
        filter_both_ways(biquad_highpass(TRACE_LOW_SHARE * hz, SWAY_HZ, BUTTERWORTH_Q),
                         window->values[channel], count);
    }

    float angle = atan2f(2 * stats_dot(first, second, count),
                         stats_dot(first, first, count) - stats_dot(second, second, count)) /
                  2;
    float cosine = cosf(angle), sine = sinf(angle);

    for (size_t i = 0; i < count; i++)
        trace[i] = cosine * first[i] + sine * second[i];
}

static float deviation_of(const float *values, size_t count)
{
    return sqrtf(stats_dot(values, values, count) / (float)count);
}

/* A breath lasts from one zero crossing to the next but one. NAN if the count is in doubt. */
static double count_per_min(const float *trace, size_t count)
{
    float band = HYSTERESIS_DEVIATIONS * deviation_of(trace, count);
    double places[MAX_CROSSINGS], zero = 0;
    size_t found = 0;
    int side = 0;

    for (size_t i = 1; i < count && found < MAX_CROSSINGS; i++) {
        int new_side = trace[i] > band ? 1 : trace[i] < -band ? -1 : side;

        if ((trace[i - 1] < 0) != (trace[i] < 0))
            zero = (double)i - trace[i] / (trace[i] - trace[i - 1]);
        if (new_side * side < 0)
            places[found++] = zero;
        side = new_side;
    }
    if (found < 4)
        return NAN;

    double length =
        (places[found - 1] + places[found - 2] - places[1] - places[0]) / (double)(found - 2);

    for (size_t i = 2; i < found; i++)
        if (places[i] - places[i - 2] > LONGEST_BREATH_SHARE * length)
            return NAN;
    return SECONDS_PER_MINUTE * SWAY_HZ / length;
}

static bool swings_enough(const float *trace, size_t count, double least_swing)
{
    size_t recent = (size_t)fmin((double)count, RECENT_S * SWAY_HZ);
    float swing = deviation_of(trace, count);

    return swing >= least_swing &&
           deviation_of(trace + count - recent, recent) >= LEAST_RECENT_SHARE * swing;
}

static struct reading read_rate(struct window *window, struct breath_limits limits)
{
    float spectrum[BINS], trace[SWAY_SAMPLES] = {0};

    double largest_swing = clip_shifts(window);

    take_spectrum(window, spectrum);

    size_t peak = periodogram_highest(spectrum, BINS);
    double per_min = per_min_at(periodogram_band(spectrum, BINS, peak, PEAK_REACH_BINS).centre);
    double share = share_at(spectrum, peak);

    if (share <= limits.least_share || per_min < MIN_PER_MIN || per_min > MAX_PER_MIN)
        return reading_absent(REASON_NO_BREATH);
    if (per_min < RINGING_PER_MIN && largest_swing > SLOW_SHIFT_MEDIANS)
        return reading_absent(REASON_MOTION);
    trace_breaths(window, per_min, trace);
    if (!swings_enough(trace, window->count, limits.least_swing))
        return reading_absent(REASON_NO_BREATH);

    /* The spectrum gives the commonest breath; the count, the mean of uneven ones. */
    double counted_per_min = count_per_min(trace, window->count);

    if (!isnan(counted_per_min))
        per_min += COUNT_WEIGHT * (counted_per_min - per_min);
    return reading_of(per_min, SOURCE_CHEST,
                      fmin(1, 0.5 + (share - limits.least_share) / (1 - limits.least_share) / 2));
}

struct breath breath_find(const struct sway *sway, struct breath_limits limits)
{
    struct window window = {.count = sway_count(sway)};

    sway_across(sway, window.count, window.values);

    double swing = hypotf(deviation_of(window.values[0], window.count),
                          deviation_of(window.values[1], window.count));

    return (struct breath){read_rate(&window, limits), swing};
}
