#include "optical/tapping.h"

#include <math.h>

#include "base/macros.h"
#include "dsp/correlation.h"
#include "dsp/stats.h"

#define WINDOW ((size_t)WAVE_WINDOW_S * WAVE_SLOPE_HZ)
#define MIN_RATIO 0.75f
#define MAX_RATIO 1.25f
/* From 220 to 30 a minute. */
#define SHORTEST_LAG 14
#define LONGEST_LAG 100
#define LAGS (LONGEST_LAG + 2)
#define NO_RHYTHM 0.25f
/* The other rhythm either rises faster than it falls, as a pulse does, ... */
#define FAIR_RHYTHM 0.55f
#define PULSE_SKEWNESS 0.3f
/* ... or is clear, and is not just a pattern of several beats. */
#define CLEAR_RHYTHM 0.8f
#define MULTIPLE_TOLERANCE 0.1

bool tapping_hides_pulse(const struct wave *wave, double bpm)
{
    const struct ring *slopes = &wave->traces[WAVE_MAIN].slopes;
    size_t count = slopes->count < WINDOW ? slopes->count : WINDOW;
    const float *ir = ring_latest(slopes, count);
    const float *red = ring_latest(&wave->traces[WAVE_SECOND].slopes, count);
    float ratio = stats_dot(red, ir, count) / stats_dot(ir, ir, count);
    double beat_lag = round(SECONDS_PER_MINUTE * WAVE_SLOPE_HZ / bpm);
    float difference[WINDOW], by_lag[LAGS];

    if (!(ratio > MIN_RATIO && ratio < MAX_RATIO && beat_lag < LAGS))
        return false;
    for (size_t i = 0; i < count; i++)
        difference[i] = ratio * ir[i] - red[i];
    correlation_by_lag(difference, count, by_lag, LAGS);

    struct peak rhythm = peak_highest(by_lag, SHORTEST_LAG, LONGEST_LAG);
    double beats = rhythm.place * bpm / (SECONDS_PER_MINUTE * WAVE_SLOPE_HZ);

    if (by_lag[(size_t)beat_lag] > NO_RHYTHM || rhythm.height < FAIR_RHYTHM)
        return false;
    return stats_skewness(difference, count) > PULSE_SKEWNESS ||
           (rhythm.height > CLEAR_RHYTHM && fabs(beats - round(beats)) > MULTIPLE_TOLERANCE);
}
