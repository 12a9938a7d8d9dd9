#include "optical/pulse.h"

#include <math.h>

#include "base/macros.h"

/* 30 to 220, and room for a rate at either end to vary. */
#define MIN_BPM 27
#define MAX_BPM 235

#define TRACKING_S 15
/* When the beats shrink this far the pulse has stopped, and what is left must not be tracked. */
#define TRACKING_LEVEL_SHARE 0.3
#define TRACKING_LEVEL_RISE 1.2
/* An upstroke under this share of the level is not even the trace of a beat. */
#define FAINT_SHARE 0.1
#define STOPPED_S 3
#define STOPPED_PERIODS 2.2

#define EVEN_SHARE 0.25
#define EVEN_GAP_PERIODS 0.65
#define EVEN_TOLERANCE_PERIODS 0.25
#define EVEN_MIN_FILL 0.4
/* Quality is the autocorrelation at the period, plus some of the skewness. */
#define MIN_SKEWNESS (-0.3)
#define MAX_SKEWNESS 1.5
#define SKEWNESS_WEIGHT 0.35
#define QUALITY_PAIRED 0.65
#define QUALITY_ALONE 0.7
#define QUALITY_TRACKING 0.33
#define PERSISTING_SHARE 0.08
#define PERSISTING_QUALITY 0.45
#define PERSISTING_EVIDENCE 0.5

#define UNEVEN_SHARE 0.33
#define UNEVEN_GAP_S 0.2
#define UNEVEN_MIN_BEATS 4
#define UNEVEN_MAX_PAUSE_INTERVALS 2
#define UNEVEN_MIN_CONTRAST 1.5
#define UNEVEN_MIN_LIKENESS 0.9
/* A few humps of slow noise are easily alike by chance. */
#define UNEVEN_AMPLE_BEATS 10
#define LIKENESS_PER_MISSING_BEAT 0.01
/* A rounded wave lacks the steep rise that marks a pulse, and must make up for it. */
#define UNSKEWED_MIN_LIKENESS 0.95

/* An even rhythm this clear is believed over a plain count of peaks. */
#define CLEAR_QUALITY 0.7
#define GAPLESS_QUALITY 0.4
#define CLEAR_FILL 0.6
#define DICROTIC_MIN_RATIO 1.1
#define DICROTIC_MAX_RATIO 1.8

/* Light whose slopes stay under this share of itself a second is steady, not noisy. */
#define STEADY_SLOPE 0.004

struct even_rhythm {
    double bpm, confidence, quality, fill;
    int misfits; /* intervals that the period does not explain */
};

static double clamp(double value, double low, double high)
{
    return fmin(fmax(value, low), high);
}

/* 0 for a score of 0, PULSE_TRUSTED for the one required, and 1 for a perfect one. */
static double confidence_of(double score, double required, double perfect)
{
    if (score < required)
        return PULSE_TRUSTED * fmax(score, 0) / required;
    return PULSE_TRUSTED + (1 - PULSE_TRUSTED) * fmin((score - required) / (perfect - required), 1);
}

static bool continues(double bpm, double earlier_bpm)
{
    return fabs(bpm / earlier_bpm - 1) <= PERIOD_TRACKING_SHARE;
}

/* Counts the intervals of one period, and those of two, in which a beat was missed. */
static void count_even_intervals(const struct beat_search *search, const struct beats *beats,
                                 double period_s, struct even_rhythm *rhythm)
{
    double sum_s = 0, tolerance_s = EVEN_TOLERANCE_PERIODS * period_s;
    double faint_slope = FAINT_SHARE * search->channels[WAVE_MAIN].level;
    int periods = 0;

    for (size_t i = 1; i < beats->count; i++) {
        const struct beat *from = &beats->items[i - 1], *to = &beats->items[i];
        double interval_s = to->time_s - from->time_s;
        int multiple = interval_s > 1.5 * period_s ? 2 : 1;

        if (fabs(interval_s - multiple * period_s) > tolerance_s) {
            rhythm->misfits++;
        } else if (!from->spoilt && !to->spoilt) {
            sum_s += interval_s;
            periods += multiple;
            /* With no trace of a beat in the middle, the heart may really have paused. */
            rhythm->misfits += multiple == 2 &&
                               !beat_search_has_upstroke(search, faint_slope,
                                                         to->time_s - interval_s / 2, tolerance_s);
        }
    }
    rhythm->bpm = SECONDS_PER_MINUTE / (periods ? sum_s / periods : period_s);
    rhythm->fill = sum_s / (search->end_s - search->start_s);
}

/* A rate that is too faint to trust at once earns trust by staying: that of noise wanders. */
static bool has_persisted(struct pulse_finder *finder, const struct even_rhythm *rhythm)
{
    if (!(fabs(rhythm->bpm / finder->candidate_bpm - 1) <= PERSISTING_SHARE))
        finder->evidence = 0;
    finder->candidate_bpm = rhythm->bpm;
    finder->evidence += rhythm->quality - PERSISTING_QUALITY;
    if (rhythm->fill < EVEN_MIN_FILL)
        finder->evidence /= 2;
    finder->evidence = clamp(finder->evidence, 0, PERSISTING_EVIDENCE);
    return finder->evidence >= PERSISTING_EVIDENCE;
}

static struct even_rhythm find_even_rhythm(struct pulse_finder *finder,
                                           const struct beat_search *search, double tracked_bpm,
                                           struct beats *beats)
{
    double period_s = period_choose(&finder->period, SECONDS_PER_MINUTE / tracked_bpm);
    double window_s = search->end_s - search->start_s;
    struct even_rhythm rhythm = {.bpm = NAN};

    beats->count = 0;
    if (isnan(period_s))
        return rhythm;
    beats_find(search, EVEN_SHARE, EVEN_GAP_PERIODS * period_s, beats);
    count_even_intervals(search, beats, period_s, &rhythm);
    rhythm.quality = period_strength(&finder->period, period_s) +
                     SKEWNESS_WEIGHT * clamp(finder->period.skewness, MIN_SKEWNESS, MAX_SKEWNESS);

    /* Chance correlations grow as the window shrinks. */
    double required =
        (beats->paired ? QUALITY_PAIRED : QUALITY_ALONE) * sqrt(WAVE_WINDOW_S / window_s);

    if (has_persisted(finder, &rhythm) || continues(rhythm.bpm, tracked_bpm))
        required = QUALITY_TRACKING;
    rhythm.confidence = confidence_of(rhythm.quality, required, fmax(1, required + 0.1));
    if (rhythm.fill < EVEN_MIN_FILL)
        rhythm.confidence = fmin(rhythm.confidence, PULSE_TRUSTED) * rhythm.fill / EVEN_MIN_FILL;
    return rhythm;
}

/* Nothing but clear beats from end to end, so that every interval may be counted. */
static bool is_unbroken(const struct beats *beats, const struct beat_search *search,
                        double mean_interval_s)
{
    double longest_s = UNEVEN_MAX_PAUSE_INTERVALS * mean_interval_s, last_s = search->start_s;

    for (size_t i = 0; i < beats->count; i++) {
        const struct beat *beat = &beats->items[i];

        if ((beat->spoilt && i > 0 && i + 1 < beats->count) || beat->time_s - last_s > longest_s ||
            beat->slope < UNEVEN_MIN_CONTRAST * beats->steepest_rejected)
            return false;
        last_s = beat->time_s;
    }
    return search->end_s - last_s <= longest_s;
}

/* Fibrillation has no period; its beats are known by being alike. */
static bool find_any_rhythm(const struct period_finder *finder, const struct beat_search *search,
                            struct pulse_estimate *estimate)
{
    struct beats *beats = &estimate->beats;

    beats_find(search, UNEVEN_SHARE, UNEVEN_GAP_S, beats);
    if (beats->count < UNEVEN_MIN_BEATS)
        return false;

    double interval_s = (beats->items[beats->count - 1].time_s - beats->items[0].time_s) /
                        (double)(beats->count - 1);

    if (!is_unbroken(beats, search, interval_s))
        return false;
    estimate->bpm = SECONDS_PER_MINUTE / interval_s;

    double required = UNEVEN_MIN_LIKENESS +
                      LIKENESS_PER_MISSING_BEAT * fmax(UNEVEN_AMPLE_BEATS - (int)beats->count, 0);

    if (finder->skewness <= 0)
        required = fmax(required, UNSKEWED_MIN_LIKENESS);
    estimate->confidence = confidence_of(beats_likeness(beats, search->wave), required, 1);
    return estimate->confidence >= PULSE_TRUSTED;
}

/* Counting every peak takes in dicrotic waves and misses weak beats, which a period sees through.
 */
static bool overrules(const struct even_rhythm *even, double counted_bpm)
{
    double ratio = counted_bpm / even->bpm;

    if (even->confidence < PULSE_TRUSTED || even->fill < CLEAR_FILL || ratio > DICROTIC_MAX_RATIO)
        return false;
    if (even->misfits == 0 && even->quality > GAPLESS_QUALITY)
        return true;
    return even->quality > CLEAR_QUALITY && ratio >= DICROTIC_MIN_RATIO;
}

static void choose_rhythm(struct pulse_finder *finder, const struct beat_search *search,
                          double tracked_bpm, struct pulse_estimate *estimate)
{
    struct even_rhythm even = find_even_rhythm(finder, search, tracked_bpm, &estimate->beats);
    struct pulse_estimate any;

    estimate->bpm = even.bpm;
    estimate->confidence = even.confidence;
    if (!find_any_rhythm(&finder->period, search, &any) || overrules(&even, any.bpm))
        return;
    estimate->bpm = any.bpm;
    estimate->confidence =
        continues(any.bpm, even.bpm) ? fmax(any.confidence, even.confidence) : any.confidence;
    estimate->beats = any.beats;
}

static void reject(struct pulse_estimate *estimate, enum reason doubt)
{
    estimate->confidence = 0;
    estimate->doubt = doubt;
}

static void check_plausibility(const struct optical_settings *settings, const struct wave *wave,
                               double level, struct pulse_estimate *estimate)
{
    if (100 * wave_largest_shift(wave) > settings->loose_shift_percent)
        estimate->doubt = REASON_LOOSE;
    else
        estimate->doubt = level < STEADY_SLOPE ? REASON_NO_PULSE : REASON_NOISY;
    if (estimate->perfusion_percent < settings->min_perfusion_percent)
        reject(estimate, estimate->doubt);
    else if (estimate->perfusion_percent > settings->max_perfusion_percent)
        reject(estimate, REASON_LOOSE);
    else if (estimate->bpm < MIN_BPM || estimate->bpm > MAX_BPM)
        reject(estimate,
               estimate->confidence >= PULSE_TRUSTED ? REASON_OUT_OF_RANGE : estimate->doubt);
}

/* The window still holds old beats for a while, which must not pass for a pulse. */
static bool has_stopped(const struct pulse_finder *finder, const struct beat_search *search)
{
    double quiet_s = fmax(STOPPED_S, STOPPED_PERIODS * SECONDS_PER_MINUTE / finder->tracked_bpm);

    return !beat_search_has_upstroke(search, FAINT_SHARE * finder->tracked_level, search->end_s,
                                     quiet_s);
}

void pulse_estimate(struct pulse_finder *finder, const struct optical_settings *settings,
                    const struct wave *wave, struct pulse_estimate *estimate)
{
    struct beat_search search;

    beat_search_prepare(&search, wave);
    period_update(&finder->period, wave);

    double level = search.channels[WAVE_MAIN].level;
    bool remembered = finder->tracked_bpm > 0 && search.end_s - finder->tracked_at_s <= TRACKING_S;
    bool tracking = remembered && level >= TRACKING_LEVEL_SHARE * finder->tracked_level;

    choose_rhythm(finder, &search, tracking ? finder->tracked_bpm : NAN, estimate);
    estimate->perfusion_percent =
        wave->has_level ? 100 * beats_height(&estimate->beats, wave) : NAN;
    check_plausibility(settings, wave, level, estimate);
    estimate->stopped = remembered && has_stopped(finder, &search);
    if (estimate->stopped)
        reject(estimate, REASON_NO_PULSE);
    if (estimate->confidence < PULSE_TRUSTED)
        return;
    finder->tracked_bpm = estimate->bpm;
    finder->tracked_at_s = search.end_s;
    /* A burst of motion must not raise the level that later beats have to reach. */
    finder->tracked_level =
        remembered ? fmin(level, TRACKING_LEVEL_RISE * finder->tracked_level) : level;
}
