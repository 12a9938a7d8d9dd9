#include "optical/period.h"

#include <math.h>

#include "dsp/correlation.h"
#include "dsp/stats.h"

#define SAMPLES ((size_t)WAVE_WINDOW_S * PERIOD_RATE_HZ)
#define STRIDE (WAVE_SLOPE_HZ / PERIOD_RATE_HZ)
#define SHORTEST_LAG 6    /* 0.24 s */
#define ENVELOPE_REACH 15 /* 0.6 s each way */
#define ENVELOPE_MEDIAN_STRIDE 5
#define NEW_WEIGHT 0.3f
/* Multiples of the period correlate as well as it does, so the shortest good peak is taken. */
#define GOOD_PEAK_SHARE 0.7f
#define OVERRULING_HEIGHT 0.5f
#define STRENGTH_REACH_SHARE 0.05

static void find_envelope(const float *values, size_t count, float *envelope)
{
    double energy_before[SAMPLES + 1];

    energy_before[0] = 0;
    for (size_t i = 0; i < count; i++)
        energy_before[i + 1] = energy_before[i] + (double)values[i] * values[i];
    for (size_t i = 0; i < count; i++) {
        size_t from = i > ENVELOPE_REACH ? i - ENVELOPE_REACH : 0;
        size_t to = i + ENVELOPE_REACH < count ? i + ENVELOPE_REACH : count;

        envelope[i] = sqrtf((float)(energy_before[to] - energy_before[from]) / (float)(to - from));
    }
}

/* Evens out the beats' sizes, and quietens bursts of motion so that they cannot rule the sums. */
static void even_out(float *values, size_t count)
{
    float envelope[SAMPLES];
    double picked[SAMPLES];
    size_t picked_count = 0;

    find_envelope(values, count, envelope);
    for (size_t i = 0; i < count; i += ENVELOPE_MEDIAN_STRIDE)
        picked[picked_count++] = envelope[i];

    float usual = (float)stats_median(picked, picked_count);

    for (size_t i = 0; i < count; i++) {
        float size = envelope[i] > usual / 2 ? envelope[i] : usual / 2;
        float burst = size > 2 * usual ? size : 2 * usual;

        values[i] = usual > 1e-12f ? values[i] / size * (2 * usual / burst) : 0;
    }
}

void period_update(struct period_finder *finder, const struct wave *wave)
{
    const struct ring *ring = &wave->traces[WAVE_MAIN].slopes;
    size_t count = ring->count / STRIDE < SAMPLES ? ring->count / STRIDE : SAMPLES;
    const float *slopes = ring_latest(ring, count * STRIDE);
    float values[SAMPLES] = {0};
    float weight = finder->primed ? NEW_WEIGHT : 1;

    for (size_t i = 0; i < count; i++)
        values[i] = (slopes[i * STRIDE] + slopes[i * STRIDE + 1]) / 2;
    even_out(values, count);
    finder->skewness = stats_skewness(values, count);
    correlation_by_lag(values, count, finder->now, PERIOD_LAGS);
    for (size_t lag = 0; lag < PERIOD_LAGS; lag++)
        finder->smoothed[lag] += weight * (finder->now[lag] - finder->smoothed[lag]);
    finder->primed = true;
}

static bool is_peak(const float *by_lag, size_t lag)
{
    return by_lag[lag] > 0 && by_lag[lag] > by_lag[lag - 1] && by_lag[lag] >= by_lag[lag + 1];
}

double period_choose(const struct period_finder *finder, double tracked_s)
{
    struct peak peaks[PERIOD_LAGS], tracked = {0};
    size_t count = 0, first = 0;
    float highest = 0;

    for (size_t lag = SHORTEST_LAG; lag + 1 < PERIOD_LAGS; lag++) {
        if (!is_peak(finder->smoothed, lag))
            continue;

        struct peak peak = peaks[count++] = peak_at(finder->smoothed, lag);

        highest = fmaxf(highest, peak.height);
        if (fabs(tracked_s * PERIOD_RATE_HZ / peak.place - 1) <= PERIOD_TRACKING_SHARE &&
            peak.height > tracked.height)
            tracked = peak;
    }
    if (count == 0)
        return NAN;
    while (first + 1 < count && peaks[first].height < GOOD_PEAK_SHARE * highest)
        first++;

    struct peak chosen = peaks[first];

    if (tracked.height > 0 && !(chosen.place < tracked.place && chosen.height >= OVERRULING_HEIGHT))
        chosen = tracked;
    return (double)chosen.place / PERIOD_RATE_HZ;
}

double period_strength(const struct period_finder *finder, double period_s)
{
    double place = period_s * PERIOD_RATE_HZ;
    size_t first = (size_t)lround(place * (1 - STRENGTH_REACH_SHARE));
    size_t last = (size_t)lround(place * (1 + STRENGTH_REACH_SHARE));
    float best = -1;

    for (size_t lag = first ? first : 1; lag <= last && lag + 1 < PERIOD_LAGS; lag++)
        best = fmaxf(best, is_peak(finder->now, lag) ? peak_at(finder->now, lag).height
                                                     : finder->now[lag]);
    return best;
}
