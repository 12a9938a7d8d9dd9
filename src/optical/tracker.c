#include "optical/tracker.h"

#include <math.h>
#include <string.h>

#define START_WIDTH_BPM 4

/* Beside its usual wander a rate may now and then leap, and no rate is ever ruled out. */
#define LEAP_CHANCE 0.006
#define LEAP_BPM 4.0
#define REACH_BPM 24
#define ANYWHERE_CHANCE 1e-8f
#define MOVES (2 * REACH_BPM + 1)

#define PEAK_REACH_BPM 8
#define SHARPNESS 6.3
#define CERTAINTY_REACH_BPM 5.5

static void normalise(float *values, int count)
{
    float sum = 0;

    for (int i = 0; i < count; i++)
        sum += values[i];
    for (int i = 0; i < count; i++)
        values[i] /= sum;
}

static void fill_bell(float *values, int count, double middle, double width)
{
    for (int i = 0; i < count; i++)
        values[i] = (float)exp(-pow((i - middle) / width, 2) / 2) + ANYWHERE_CHANCE;
    normalise(values, count);
}

void tracker_start(struct tracker *tracker, double bpm)
{
    if (isnan(bpm))
        fill_bell(tracker->belief, RATE_BINS, 0, INFINITY);
    else
        fill_bell(tracker->belief, RATE_BINS, bpm - SLOWEST_BPM, START_WIDTH_BPM);
}

void tracker_predict(struct tracker *tracker, double drift_bpm, double wander_bpm)
{
    float chances[MOVES], before[RATE_BINS + 2 * REACH_BPM] = {0};

    fill_bell(chances, MOVES, REACH_BPM + drift_bpm, wander_bpm);
    memcpy(before + REACH_BPM, tracker->belief, sizeof tracker->belief);
    for (int i = 0; i < RATE_BINS; i++)
        tracker->belief[i] = ANYWHERE_CHANCE;
    for (int move = -REACH_BPM; move <= REACH_BPM; move++) {
        float chance = chances[REACH_BPM + move] +
                       (float)(LEAP_CHANCE / (2 * LEAP_BPM) * exp(-fabs(move / LEAP_BPM)));

        for (int i = 0; i < RATE_BINS; i++)
            tracker->belief[i] += chance * before[REACH_BPM + i - move];
    }
    normalise(tracker->belief, RATE_BINS);
}

void tracker_observe(struct tracker *tracker, const float score[RATE_BINS],
                     const float prior[RATE_BINS])
{
    for (int i = 0; i < RATE_BINS; i++)
        tracker->belief[i] *= expf(score[i] + prior[i]);
    normalise(tracker->belief, RATE_BINS);
}

double tracker_rate(const struct tracker *tracker, const float score[RATE_BINS])
{
    double below = 0, sum = 0, moment = 0;
    int median = 0;

    while (median < RATE_BINS - 1 && below + tracker->belief[median] < 0.5)
        below += tracker->belief[median++];
    for (int i = median - PEAK_REACH_BPM; i <= median + PEAK_REACH_BPM; i++) {
        if (i < 0 || i >= RATE_BINS)
            continue;

        double weight = tracker->belief[i] * exp(SHARPNESS * score[i]);

        sum += weight;
        moment += weight * i;
    }
    return SLOWEST_BPM + moment / sum;
}

double tracker_certainty(const struct tracker *tracker, double bpm)
{
    double sum = 0;

    for (int i = 0; i < RATE_BINS; i++)
        if (fabs(SLOWEST_BPM + i - bpm) <= CERTAINTY_REACH_BPM)
            sum += tracker->belief[i];
    return fmin(sum, 1);
}
