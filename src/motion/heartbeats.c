#include "motion/heartbeats.h"

#include <math.h>

#include "base/macros.h"
#include "dsp/correlation.h"
#include "dsp/stats.h"

#define MAX_BEATS 48
#define MIN_BEATS 4
#define SHORTEST_PERIODS 0.7
#define LONGEST_PERIODS 1.4
/* What an interval costs, in deviations of the trace, for each squared share that it is off. */
#define STIFFNESS 25
/* Keeps noise at either end of the window from being taken for one more beat. */
#define BEAT_COST 0.4f
/* In samples. The shape takes in the second heart sound. */
#define SHAPE_BEFORE 6
#define SHAPE_AFTER 16
#define RECENT_S 3
#define LEAST_RECENT_PERIODS 2

struct chain {
    size_t count;
    size_t places[MAX_BEATS]; /* the latest first */
};

static void normalise(float *trace, size_t count)
{
    float power = stats_dot(trace, trace, count) / (float)count;
    float scale = power > 0 ? 1 / sqrtf(power) : 0;

    for (size_t i = 0; i < count; i++)
        trace[i] *= scale;
}

static bool is_peak(const float *trace, size_t i)
{
    return trace[i] > trace[i - 1] && trace[i] >= trace[i + 1];
}

/* The run of peaks, about a period apart, with the most height for the cost of its intervals. */
static void find_chain(const float *trace, size_t count, float period, struct chain *chain)
{
    size_t places[VIBRATION_SAMPLES / 2], before[VIBRATION_SAMPLES / 2], peaks = 0, best = 0;
    float scores[VIBRATION_SAMPLES / 2];

    for (size_t place = 1; place + 1 < count; place++) {
        if (!is_peak(trace, place))
            continue;

        float lead = 0;

        before[peaks] = peaks;
        for (size_t k = peaks; k-- > 0 && (float)(place - places[k]) < LONGEST_PERIODS * period;) {
            float periods = (float)(place - places[k]) / period;
            float score = scores[k] - STIFFNESS * (periods - 1) * (periods - 1);

            if (periods > SHORTEST_PERIODS && score > lead) {
                lead = score;
                before[peaks] = k;
            }
        }
        places[peaks] = place;
        scores[peaks] = lead + trace[place] - BEAT_COST;
        if (scores[peaks] > scores[best])
            best = peaks;
        peaks++;
    }
    for (chain->count = 0; peaks > 0 && chain->count < MAX_BEATS; best = before[best]) {
        chain->places[chain->count++] = places[best];
        if (before[best] == best)
            break;
    }
}

/* Adds how well the envelope matches its own mean beat, at each place. */
static void add_match(const float *envelope, size_t count, const struct chain *chain, float weight,
                      float *trace)
{
    for (ptrdiff_t shift = -SHAPE_BEFORE; shift <= SHAPE_AFTER; shift++) {
        size_t first = shift < 0 ? (size_t)-shift : 0;
        size_t end = shift > 0 ? count - (size_t)shift : count;
        float shape = 0;

        for (size_t i = 0; i < chain->count; i++)
            if (chain->places[i] >= first && chain->places[i] < end)
                shape += weight * envelope[(ptrdiff_t)chain->places[i] + shift];
        for (size_t i = first; i < end; i++)
            trace[i] += shape * envelope[(ptrdiff_t)i + shift];
    }
}

static struct heartbeats describe(const float *trace, size_t count, const struct chain *chain)
{
    double sums[2] = {0}, counts[2] = {0}, squares = 0, recent = 0, midway = 0;

    if (chain->count < MIN_BEATS)
        return (struct heartbeats){0};

    size_t intervals = chain->count - 1;
    double span =
        peak_at(trace, chain->places[0]).place - peak_at(trace, chain->places[intervals]).place;
    double period = span / (double)intervals;
    double recent_periods = fmax(LEAST_RECENT_PERIODS, RECENT_S * VIBRATION_HZ / period);

    for (size_t i = 0; i < chain->count; i++) {
        size_t place = chain->places[i];

        sums[i % 2] += trace[place];
        counts[i % 2]++;
        squares += trace[place] * trace[place];
        if ((double)(count - place) < recent_periods * period)
            recent += trace[place] / recent_periods;
        if (i > 0)
            midway += trace[(place + chain->places[i - 1]) / 2] / (double)intervals;
    }

    double even = sums[0] / counts[0], odd = sums[1] / counts[1];

    if (even <= 0 || odd <= 0)
        return (struct heartbeats){0};

    /* Weighted by height, because once a heart has stopped, most of the chain is noise. */
    double usual = squares / (sums[0] + sums[1]);

    return (struct heartbeats){
        .bpm = SECONDS_PER_MINUTE * VIBRATION_HZ / period,
        .span_share = span / (double)count,
        .recent_share = recent / usual,
        .midway_share = midway / usual,
        .balance = fmin(even / odd, odd / even),
    };
}

struct heartbeats heartbeats_find(const struct vibration *vibration,
                                  const float weights[VIBRATION_CHANNELS], double period_s)
{
    size_t count = vibration_count(vibration);
    float sum[VIBRATION_SAMPLES] = {0}, match[VIBRATION_SAMPLES] = {0}, scales[VIBRATION_CHANNELS];
    float period = (float)(period_s * VIBRATION_HZ);
    struct chain chain;

    for (int channel = 0; channel < VIBRATION_CHANNELS; channel++) {
        const float *envelope = vibration_envelope(vibration, channel);

        scales[channel] =
            weights[channel] > 0 ? 1 / sqrtf(stats_dot(envelope, envelope, count)) : 0;
        for (size_t i = 0; i < count; i++)
            sum[i] += weights[channel] * scales[channel] * envelope[i];
    }
    normalise(sum, count);
    find_chain(sum, count, period, &chain);
    for (int channel = 0; channel < VIBRATION_CHANNELS; channel++)
        add_match(vibration_envelope(vibration, channel), count, &chain,
                  scales[channel] * scales[channel], match);
    normalise(match, count);
    find_chain(match, count, period, &chain);
    return describe(match, count, &chain);
}
