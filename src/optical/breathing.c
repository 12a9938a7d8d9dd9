#include "optical/breathing.h"

#include <math.h>
#include <string.h>

#include "base/macros.h"
#include "dsp/periodogram.h"
#include "dsp/stats.h"

#define WINDOW_S 32
#define LEAST_FILL 0.6
#define INTERVAL_TOLERANCE 0.3
/* A younger beat may yet give way to a steeper one. */
#define BEAT_AGE_S 0.4
#define TREND_REACH_S 3
#define SIGMAS_PER_MEDIAN 1.48
#define CLIP_SIGMAS 2.5
#define NOISE_MEMORY 0.9
#define RECENT_S 12
#define LEAST_RECENT_POWER 0.15

#define FIRST_PER_MIN 4.0
#define STEP_PER_MIN 0.5
#define PEAK_REACH_BINS 3
/* Breathing changes the intervals smoothly. Fibrillation does so at random, and mimics any rate. */
#define MOST_UNEVENNESS 0.11
#define UNEVENNESS_MEMORY_S 12
#define SPECTRUM_MEMORY 0.96f
#define LEAST_SHARE 0.22
#define CLEAR_SHARE 0.7
#define LEAST_PRESENT_SHARE 0.1
#define MOST_RIVAL 0.7
#define HARMONIC_REACH_PER_MIN 2
#define MIN_PER_MIN 5.5
/* Faster peaks may be harmonics. */
#define MAX_PER_MIN 36

static const struct {
    float weight;
    /* A sign that swings by less than this share of a beat's height or length is left out. */
    double least_share;
    /* Noise alone stays under this times the beats' unlikeness: in heights, or in seconds. */
    double noise_factor;
} sign_rules[BREATHING_SIGNS] = {
    [BREATHING_LEVEL] = {1, 0.01, 0.12},
    [BREATHING_HEIGHT] = {0.5f, 0.01, 0.55},
    [BREATHING_INTERVAL] = {1, 0.005, 0.18},
};

/* The signs of the window's beats, about their trends. */
struct swings {
    size_t count;
    float times_s[BREATHING_MAX_BEATS]; /* 0 is now */
    float values[BREATHING_SIGNS][BREATHING_MAX_BEATS];
    float weights[BREATHING_SIGNS];
};

/* Leaves y at each of the wave's rises in `levels`. */
static void follow_level(struct breathing_finder *finder, const struct wave *wave, double *levels)
{
    size_t count = wave->rises.count;
    const float *rises = ring_latest(&wave->rises, count);
    unsigned long long total = wave->step_count / (WAVE_GRID_HZ / WAVE_SLOPE_HZ);
    unsigned long long fresh = total - finder->rises_taken;

    if (fresh > count) {
        *finder = (struct breathing_finder){0};
        fresh = count;
    }
    finder->rises_taken = total;
    for (size_t i = count - (size_t)fresh; i < count; i++)
        finder->level += rises[i] * (1.0 / WAVE_SLOPE_HZ);

    double level = finder->level;

    for (size_t i = count; i-- > 0;) {
        levels[i] = level;
        level -= rises[i] * (1.0 / WAVE_SLOPE_HZ);
    }
}

static void forget_before(struct breathing_finder *finder, double time_s)
{
    size_t old = 0;

    while (old < finder->count && finder->beats[old].time_s < time_s)
        old++;
    finder->count -= old;
    memmove(finder->beats, finder->beats + old, finder->count * sizeof *finder->beats);
}

static struct breathing_beat describe_beat(const struct wave *wave, const double *levels,
                                           const struct beat *from, const struct beat *to)
{
    double first_s = wave->slope_time_s - (double)(wave->rises.count - 1) / WAVE_SLOPE_HZ;
    double start = (from->time_s - first_s) * WAVE_SLOPE_HZ;
    double end = (to->time_s - first_s) * WAVE_SLOPE_HZ, area = 0;
    size_t foot = to->index, top = to->index;

    for (size_t i = (size_t)(start + 0.5); (double)i < end + 0.5 && i < wave->rises.count; i++)
        area += levels[i] * (fmin(end, (double)i + 0.5) - fmax(start, (double)i - 0.5));
    while (foot > 0 && levels[foot - 1] < levels[foot])
        foot--;
    while (top + 1 < wave->rises.count && levels[top + 1] > levels[top])
        top++;
    return (struct breathing_beat){
        .time_s = to->time_s,
        .signs = {[BREATHING_LEVEL] = area / (end - start),
                  [BREATHING_HEIGHT] = levels[top] - levels[foot],
                  [BREATHING_INTERVAL] = to->time_s - from->time_s},
    };
}

static void take_beats(struct breathing_finder *finder, const struct wave *wave,
                       const double *levels, const struct pulse_estimate *estimate)
{
    double period_s = SECONDS_PER_MINUTE / estimate->bpm;

    for (size_t i = 1; i < estimate->beats.count && finder->count < BREATHING_MAX_BEATS; i++) {
        const struct beat *from = &estimate->beats.items[i - 1], *to = from + 1;
        bool known =
            finder->count && to->time_s < finder->beats[finder->count - 1].time_s + period_s / 2;

        if (known || from->spoilt || to->spoilt || to->time_s > wave->slope_time_s - BEAT_AGE_S ||
            fabs((to->time_s - from->time_s) / period_s - 1) > INTERVAL_TOLERANCE)
            continue;
        finder->beats[finder->count++] = describe_beat(wave, levels, from, to);
    }
}

static double sum_of(const struct breathing_finder *finder, enum breathing_sign sign)
{
    double sum = 0;

    for (size_t i = 0; i < finder->count; i++)
        sum += finder->beats[i].signs[sign];
    return sum;
}

/* Takes from each sign its triangular mean over the beats around it. */
static void remove_trends(const struct breathing_finder *finder, struct swings *swings)
{
    size_t first = 0;

    for (size_t i = 0; i < finder->count; i++) {
        const struct breathing_beat *own = &finder->beats[i];
        double sums[BREATHING_SIGNS] = {0}, weights = 0;

        while (own->time_s - finder->beats[first].time_s > TREND_REACH_S)
            first++;
        for (size_t k = first; k < finder->count; k++) {
            double weight = TREND_REACH_S - fabs(finder->beats[k].time_s - own->time_s);

            if (weight < 0)
                break;
            weights += weight;
            for (int sign = 0; sign < BREATHING_SIGNS; sign++)
                sums[sign] += weight * (own->signs[sign] - finder->beats[k].signs[sign]);
        }
        for (int sign = 0; sign < BREATHING_SIGNS; sign++)
            swings->values[sign][i] = (float)(sums[sign] / weights);
    }
}

/* Returns the deviation, as the median gives it. */
static double clip_outliers(float *values, size_t count)
{
    double sizes[BREATHING_MAX_BEATS];

    for (size_t i = 0; i < count; i++)
        sizes[i] = fabsf(values[i]);

    double sigma = SIGMAS_PER_MEDIAN * stats_median(sizes, count);
    float limit = (float)(CLIP_SIGMAS * sigma);

    for (size_t i = 0; i < count; i++)
        values[i] = values[i] > limit ? limit : values[i] < -limit ? -limit : values[i];
    return sigma;
}

/* A held breath stills the last seconds long before it has emptied the window. */
static bool has_died_away(const struct swings *swings, const float *values)
{
    size_t count = swings->count, first = 0;

    while (first + 1 < count && swings->times_s[first] < -RECENT_S)
        first++;
    return stats_dot(values + first, values + first, count - first) / (float)(count - first) <
           LEAST_RECENT_POWER * stats_dot(values, values, count) / (float)count;
}

/* Returns whether any sign swings by more than noise explains. */
static bool find_swings(const struct breathing_finder *finder, double now_s, struct swings *swings)
{
    double height = sum_of(finder, BREATHING_HEIGHT) / (double)finder->count;
    double period_s = sum_of(finder, BREATHING_INTERVAL) / (double)finder->count;
    bool over_noise = false;

    swings->count = finder->count;
    for (size_t i = 0; i < finder->count; i++)
        swings->times_s[i] = (float)(finder->beats[i].time_s - now_s);
    remove_trends(finder, swings);
    for (int sign = 0; sign < BREATHING_SIGNS; sign++) {
        bool is_time = sign == BREATHING_INTERVAL;
        double swing = clip_outliers(swings->values[sign], swings->count);
        double noise = sign_rules[sign].noise_factor * finder->unlikeness * (is_time ? 1 : height);
        bool counts = swing > sign_rules[sign].least_share * (is_time ? period_s : height) &&
                      !has_died_away(swings, swings->values[sign]);

        swings->weights[sign] = counts ? sign_rules[sign].weight : 0;
        over_noise |= counts && swing > noise;
    }
    return over_noise;
}

static void follow_noise(struct breathing_finder *finder, const struct wave *wave,
                         const struct beats *beats)
{
    double unlikeness = sqrt(fmax(0, 1 - beats_likeness(beats, wave)));
    double memory = finder->unlikeness > 0 ? NOISE_MEMORY : 0;

    finder->unlikeness = memory * finder->unlikeness + (1 - memory) * unlikeness;
}

static float total_of(const float *power)
{
    return periodogram_band(power, BREATHING_BINS, 0, BREATHING_BINS).power;
}

/* Beats sample the breath, so nothing above half of their rate can be known. */
static void take_spectrum(const struct swings *swings, double bpm, float *spectrum)
{
    float power[BREATHING_SIGNS][BREATHING_BINS] = {0};
    struct periodogram plan = {
        .times_s = swings->times_s,
        .samples = swings->count,
        .first_hz = FIRST_PER_MIN / SECONDS_PER_MINUTE,
        .step_hz = STEP_PER_MIN / SECONDS_PER_MINUTE,
        .bins = (size_t)fmin(BREATHING_BINS, (bpm / 2 - FIRST_PER_MIN) / STEP_PER_MIN + 1),
    };

    periodogram_take(&plan, BREATHING_SIGNS,
                     (const float *[]){swings->values[0], swings->values[1], swings->values[2]},
                     (float *[]){power[0], power[1], power[2]});
    for (int sign = 0; sign < BREATHING_SIGNS; sign++) {
        float total = total_of(power[sign]);

        if (total <= 0)
            continue;

        /* The sign with the cleanest peak has the most say. */
        size_t peak = periodogram_highest(power[sign], plan.bins);
        float share = periodogram_band(power[sign], plan.bins, peak, PEAK_REACH_BINS).power / total;
        float weight = swings->weights[sign] * share * sqrtf(share) / total;

        for (size_t bin = 0; bin < plan.bins; bin++)
            spectrum[bin] += weight * power[sign][bin];
    }
}

static double per_min_at(double bin)
{
    return FIRST_PER_MIN + STEP_PER_MIN * bin;
}

/* Whether another rate, not the peak's own double, is nearly as strong. */
static bool has_rival(const float *spectrum, size_t peak)
{
    double double_per_min = 2 * per_min_at((double)peak);

    for (size_t bin = 0; bin < BREATHING_BINS; bin++)
        if (fabs((double)bin - (double)peak) > 2 * PEAK_REACH_BINS &&
            fabs(per_min_at((double)bin) - double_per_min) > HARMONIC_REACH_PER_MIN &&
            spectrum[bin] > MOST_RIVAL * spectrum[peak])
            return true;
    return false;
}

/* The remembered spectrum picks the peak, and the present one places it. */
static struct reading read_rate(const float *remembered, const float *present)
{
    size_t peak = periodogram_highest(remembered, BREATHING_BINS);
    struct band band = periodogram_band(remembered, BREATHING_BINS, peak, PEAK_REACH_BINS);
    struct band now = periodogram_band(present, BREATHING_BINS, peak, PEAK_REACH_BINS);

    if (now.power <= LEAST_PRESENT_SHARE * total_of(present) || has_rival(remembered, peak))
        return reading_absent(REASON_NO_BREATH);

    double share = band.power / total_of(remembered), per_min = per_min_at(now.centre);

    if (share < LEAST_SHARE || per_min < MIN_PER_MIN || per_min > MAX_PER_MIN)
        return reading_absent(REASON_NO_BREATH);
    return reading_of(per_min, SOURCE_OPTICAL,
                      fmin(1, 0.5 + (share - LEAST_SHARE) / (CLEAR_SHARE - LEAST_SHARE) / 2));
}

/* How much each interval differs from the last, as a share of both. The median ignores a missed
 * beat. */
static void follow_unevenness(struct breathing_finder *finder, const struct beats *beats)
{
    double shares[BEATS_MAX];
    size_t count = 0;

    for (size_t i = 2; i < beats->count; i++) {
        const struct beat *beat = &beats->items[i];
        double both_s = beat[0].time_s - beat[-2].time_s;

        shares[count++] = 2 * fabs(2 * (beat[0].time_s - beat[-1].time_s) - both_s) / both_s;
    }
    if (count > 0)
        finder->unevenness +=
            (stats_median(shares, count) - finder->unevenness) / UNEVENNESS_MEMORY_S;
}

struct reading breathing_update(struct breathing_finder *finder, const struct wave *wave,
                                const struct pulse_estimate *estimate, enum reason no_beats)
{
    double levels[WAVE_SLOPES];
    float present[BREATHING_BINS] = {0};
    struct swings swings;

    /* The floor keeps a long silence from decaying into subnormal numbers, which are slow. */
    for (size_t bin = 0; bin < BREATHING_BINS; bin++)
        finder->spectrum[bin] = SPECTRUM_MEMORY * finder->spectrum[bin] + 1e-20f;
    if (no_beats != REASON_NONE)
        return reading_absent(no_beats);
    follow_unevenness(finder, &estimate->beats);
    follow_level(finder, wave, levels);
    forget_before(finder, wave->slope_time_s - WINDOW_S);
    take_beats(finder, wave, levels, estimate);
    follow_noise(finder, wave, &estimate->beats);
    if (sum_of(finder, BREATHING_INTERVAL) < LEAST_FILL * WINDOW_S) {
        memset(finder->spectrum, 0, sizeof finder->spectrum);
        return reading_absent(wave_seconds(wave) < WINDOW_S ? REASON_SETTLING : REASON_NO_BREATH);
    }
    if (!find_swings(finder, wave->slope_time_s, &swings))
        return reading_absent(REASON_NO_BREATH);
    take_spectrum(&swings, estimate->bpm, present);
    for (size_t bin = 0; bin < BREATHING_BINS; bin++)
        finder->spectrum[bin] += present[bin];
    if (finder->unevenness > MOST_UNEVENNESS)
        return reading_absent(REASON_NO_BREATH);
    return read_rate(finder->spectrum, present);
}
