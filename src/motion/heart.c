#include "motion/heart.h"

#include <math.h>

#include "base/macros.h"
#include "dsp/correlation.h"
#include "dsp/periodogram.h"
#include "dsp/stats.h"
#include "motion/heartbeats.h"

#define SLOWEST_BPM 30
#define FASTEST_BPM 220
#define LAGS (2 * 60 * VIBRATION_HZ / SLOWEST_BPM + 2)

/* The rate wanders by about 2.5% a second, and now and then jumps. */
#define BLUR_PASSES 12
#define JUMP_CHANCE 0.0003f
#define EVIDENCE_GAIN 5
#define PEAK_REACH_BINS 7
#define JUMP_BINS 10
#define LEAST_BELIEF 0.9

/* Tremor and machines hum evenly; a heart's vibration comes and goes by more than this share. */
#define LEAST_DEPTH 0.2f
/* Far under any heartbeat; what is left of a filter's ringing, or of rounding. */
#define LEAST_DEVIATION_G 2e-5f
/* A rhythm that also repeats at half the period is probably twice as fast. */
#define HALF_PERIOD_PENALTY 0.3f

#define FIT_MEMORY 0.75
#define FIRST_FIT 0.15
/* Noise can fit for the length of one window, so a weak fit must have lasted longer. */
#define LONG_MEMORY 0.94
#define FIRST_LONG_FIT 0.25
#define LONG_FIT_SHARE 0.8
#define STRONG_FIT_SHARE 1.35
#define CLEAR_FIT 1.0
#define KEEPING_S 3
/* Shares of the least fit, while a rate is being kept. */
#define KEEPING_FIT_SHARE 0.7
#define KEEPING_LASTING_SHARE 0.9

#define MOST_DISAGREEMENT 0.1
#define LEAST_SPAN_SHARE 0.55
#define LEAST_RECENT_SHARE 0.38
#define MOST_MIDWAY_SHARE 0.3
#define LEAST_BALANCE 0.6

struct evidence {
    float by_channel[VIBRATION_CHANNELS][HEART_RATES];
    float fit[HEART_RATES];
};

void heart_start(struct heart *heart)
{
    *heart =
        (struct heart){.best = HEART_RATES, .lasting_fit = FIRST_FIT, .long_fit = FIRST_LONG_FIT};
    for (int i = 0; i < HEART_RATES; i++) {
        double bpm = SLOWEST_BPM * pow((double)FASTEST_BPM / SLOWEST_BPM, i / (HEART_RATES - 1.0));

        heart->periods[i] = (float)(SECONDS_PER_MINUTE * VIBRATION_HZ / bpm);
        heart->belief[i] = 1.0f / HEART_RATES;
    }
}

static void let_time_pass(struct heart *heart)
{
    float *belief = heart->belief;

    if (heart->keeping_s > 0)
        heart->keeping_s--;
    for (int pass = 0; pass < BLUR_PASSES; pass++) {
        float before = belief[0];

        for (int i = 0; i < HEART_RATES; i++) {
            float own = belief[i], after = i + 1 < HEART_RATES ? belief[i + 1] : own;

            belief[i] = (before + 2 * own + after) / 4;
            before = own;
        }
    }
    for (int i = 0; i < HEART_RATES; i++)
        belief[i] += JUMP_CHANCE * (1.0f / HEART_RATES - belief[i]);
}

/* What fitted before a movement says nothing of the signal after it. */
void heart_coast(struct heart *heart)
{
    let_time_pass(heart);
    heart->lasting_fit = heart->long_fit = 0;
}

static float between(const float *values, float place)
{
    size_t whole = (size_t)place;

    return values[whole] + (place - (float)whole) * (values[whole + 1] - values[whole]);
}

static void fit_channel(const struct heart *heart, const struct vibration *vibration, int channel,
                        float *fit)
{
    const float *envelope = vibration_envelope(vibration, channel);
    size_t count = vibration_count(vibration);
    float deviation_g = sqrtf(stats_dot(envelope, envelope, count) / (float)count);
    float by_lag[LAGS] = {0};

    if (deviation_g > LEAST_DEPTH * vibration->channels[channel].level_g + LEAST_DEVIATION_G)
        correlation_by_lag(envelope, count, by_lag, LAGS);
    for (int i = 0; i < HEART_RATES; i++) {
        float period = heart->periods[i];
        float halfway = fminf(between(by_lag, period / 2), between(by_lag, 3 * period / 2));

        fit[i] = (between(by_lag, period) + between(by_lag, 2 * period)) / 2 -
                 (halfway > 0 ? HALF_PERIOD_PENALTY * halfway : 0);
    }
}

static float weight_of(float fit)
{
    return fit > 0 ? fit * fit : 0;
}

/* The norm lets channels that agree count for more than any one of them. */
static void gather(const struct heart *heart, const struct vibration *vibration,
                   struct evidence *evidence)
{
    float weights[VIBRATION_CHANNELS];

    for (int channel = 0; channel < VIBRATION_CHANNELS; channel++) {
        float *fit = evidence->by_channel[channel];

        fit_channel(heart, vibration, channel, fit);
        weights[channel] = weight_of(fit[periodogram_highest(fit, HEART_RATES)]);
    }

    float norm = sqrtf(stats_dot(weights, weights, VIBRATION_CHANNELS));

    for (int i = 0; i < HEART_RATES; i++) {
        evidence->fit[i] = 0;
        for (int channel = 0; norm > 0 && channel < VIBRATION_CHANNELS; channel++)
            evidence->fit[i] += weights[channel] / norm * evidence->by_channel[channel][i];
    }
}

static void believe(struct heart *heart, const float *fit)
{
    float total = 0;

    for (int i = 0; i < HEART_RATES; i++) {
        heart->belief[i] *= expf(EVIDENCE_GAIN * fit[i]);
        total += heart->belief[i];
    }
    for (int i = 0; i < HEART_RATES; i++)
        heart->belief[i] /= total;
}

static void follow_best(struct heart *heart, const float *fit)
{
    size_t best = periodogram_highest(heart->belief, HEART_RATES);

    if (heart->best < HEART_RATES && fabs((double)best - (double)heart->best) > JUMP_BINS) {
        heart->lasting_fit = 0;
        heart->keeping_s = 0;
    }
    heart->best = best;
    heart->long_fit = LONG_MEMORY * heart->long_fit + (1 - LONG_MEMORY) * fit[best];
    heart->lasting_fit = FIT_MEMORY * heart->lasting_fit + (1 - FIT_MEMORY) * fit[best];
}

static bool fits(const struct heart *heart, const float *fit, double least_fit)
{
    bool keeping = heart->keeping_s > 0;

    if (!keeping && heart->long_fit < LONG_FIT_SHARE * least_fit &&
        heart->lasting_fit < STRONG_FIT_SHARE * least_fit)
        return false;
    return fit[heart->best] >= least_fit * (keeping ? KEEPING_FIT_SHARE : 1) &&
           heart->lasting_fit >= least_fit * (keeping ? KEEPING_LASTING_SHARE : 1);
}

/* Beats that alternate are both sounds of a slower heart; beats between them, a faster heart. */
static bool bear_out(const struct heartbeats *beats, double period_s)
{
    return fabs(beats->bpm * period_s / SECONDS_PER_MINUTE - 1) <= MOST_DISAGREEMENT &&
           beats->span_share >= LEAST_SPAN_SHARE && beats->recent_share >= LEAST_RECENT_SHARE &&
           beats->midway_share <= MOST_MIDWAY_SHARE && beats->balance >= LEAST_BALANCE;
}

struct reading heart_update(struct heart *heart, const struct vibration *vibration,
                            double least_fit)
{
    struct evidence evidence;
    float weights[VIBRATION_CHANNELS];

    gather(heart, vibration, &evidence);
    let_time_pass(heart);
    believe(heart, evidence.fit);
    follow_best(heart, evidence.fit);

    struct band band = periodogram_band(heart->belief, HEART_RATES, heart->best, PEAK_REACH_BINS);

    if (band.power < LEAST_BELIEF || !fits(heart, evidence.fit, least_fit))
        return reading_absent(REASON_NO_PULSE);
    for (int channel = 0; channel < VIBRATION_CHANNELS; channel++)
        weights[channel] = weight_of(evidence.by_channel[channel][heart->best]);

    double period_s = heart->periods[lroundf(band.centre)] / VIBRATION_HZ;
    struct heartbeats beats = heartbeats_find(vibration, weights, period_s);
    double margin = (evidence.fit[heart->best] - least_fit) / (CLEAR_FIT - least_fit);

    if (!bear_out(&beats, period_s))
        return reading_absent(REASON_NO_PULSE);
    heart->keeping_s = KEEPING_S + 1;
    return reading_of(beats.bpm, SOURCE_CHEST, 0.5 + fmin(fmax(margin, 0), 1) / 2);
}
