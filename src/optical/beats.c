#include "optical/beats.h"

#include <math.h>

#include "dsp/correlation.h"
#include "dsp/stats.h"

#define SPOILT_LEVELS 3
#define COINCIDENCE_S 0.1
#define PAIRED_SHARE 0.85
/* An upstroke this weak at the window's end may yet be outdone by the beat that follows. */
#define UNCONFIRMED_SHARE 0.5
/* A beat's shape is its slope from 0.2 s before the peak to 0.25 s after. */
#define SHAPE_BEFORE (WAVE_SLOPE_HZ / 5)
#define SHAPE_LENGTH (SHAPE_BEFORE + WAVE_SLOPE_HZ / 4 + 1)

static const float *all_of(const struct ring *ring)
{
    return ring_latest(ring, ring->count);
}

/* The median of the maxima of 2 s, taken every second: even the slowest pulse beats in each. */
static float find_level(const struct upstrokes *upstrokes, size_t slope_count)
{
    size_t seconds = (slope_count + WAVE_SLOPE_HZ / 2) / WAVE_SLOPE_HZ;
    double maxima[WAVE_WINDOW_S] = {0};

    if (seconds > WAVE_WINDOW_S)
        seconds = WAVE_WINDOW_S;
    if (seconds < 2)
        return 0;
    for (size_t i = 0; i < upstrokes->count; i++) {
        const struct beat *upstroke = &upstrokes->items[i];
        size_t age = (slope_count - 1 - upstroke->index) / WAVE_SLOPE_HZ;

        if (age < seconds && upstroke->slope > maxima[age])
            maxima[age] = upstroke->slope;
    }
    for (size_t age = 0; age + 1 < seconds; age++)
        maxima[age] = fmax(maxima[age], maxima[age + 1]);
    return (float)stats_median(maxima, seconds - 1);
}

/* Peaks with no fall to half between them are one upstroke, which the steepest stands for. */
static void add_upstroke(struct upstrokes *upstrokes, const float *slopes, size_t peak,
                         double first_s)
{
    float top = peak_at(slopes, peak).height, half = top / 2;
    size_t foot = peak;

    while (slopes[foot] > half) {
        if (foot == 0 || slopes[foot] > slopes[peak])
            return;
        foot--;
    }
    while (upstrokes->count > 0 && upstrokes->items[upstrokes->count - 1].index > foot)
        upstrokes->count--;
    if (upstrokes->count == BEATS_MAX || foot == peak)
        return;

    double place = (double)foot + (half - slopes[foot]) / (slopes[foot + 1] - slopes[foot]);

    upstrokes->items[upstrokes->count++] =
        (struct beat){.time_s = first_s + place / WAVE_SLOPE_HZ, .slope = top, .index = peak};
}

void beat_search_prepare(struct beat_search *search, const struct wave *wave)
{
    size_t count = wave->traces[WAVE_MAIN].slopes.count;
    double first_s = wave->slope_time_s - (double)(count - 1) / WAVE_SLOPE_HZ;

    search->wave = wave;
    search->end_s = wave->slope_time_s;
    search->start_s = fmax(first_s, search->end_s - WAVE_WINDOW_S);
    for (size_t channel = 0; channel < wave->channels; channel++) {
        struct upstrokes *upstrokes = &search->channels[channel];
        const float *slopes = all_of(&wave->traces[channel].slopes);

        upstrokes->count = 0;
        for (size_t i = 1; i + 1 < count; i++)
            if (slopes[i] > 0 && slopes[i] > slopes[i - 1] && slopes[i] >= slopes[i + 1])
                add_upstroke(upstrokes, slopes, i, first_s);
        upstrokes->level = find_level(upstrokes, count);
    }
}

bool beat_search_has_upstroke(const struct beat_search *search, double slope, double time_s,
                              double reach_s)
{
    const struct upstrokes *upstrokes = &search->channels[WAVE_MAIN];

    for (size_t i = upstrokes->count; i-- > 0;)
        if (upstrokes->items[i].slope >= slope &&
            fabs(upstrokes->items[i].time_s - time_s) <= reach_s)
            return true;
    return false;
}

static bool is_steepest_within(const struct upstrokes *upstrokes, size_t at, double gap_s)
{
    const struct beat *items = upstrokes->items, *own = &items[at];

    for (size_t i = at; i-- > 0 && own->time_s - items[i].time_s < gap_s;)
        if (items[i].slope >= own->slope)
            return false;
    for (size_t i = at + 1; i < upstrokes->count && items[i].time_s - own->time_s < gap_s; i++)
        if (items[i].slope > own->slope)
            return false;
    return true;
}

static void pick_beats(const struct beat_search *search, enum wave_channel channel, double share,
                       double gap_s, struct beats *beats)
{
    const struct upstrokes *upstrokes = &search->channels[channel];

    beats->count = 0;
    beats->steepest_rejected = 0;
    for (size_t i = 0; i < upstrokes->count; i++) {
        struct beat beat = upstrokes->items[i];

        if (beat.time_s < search->start_s)
            continue;
        if (beat.slope < share * upstrokes->level) {
            beats->steepest_rejected = fmaxf(beats->steepest_rejected, beat.slope);
            continue;
        }
        if (search->end_s - beat.time_s < gap_s &&
            beat.slope < UNCONFIRMED_SHARE * upstrokes->level)
            continue;
        beat.spoilt = beat.slope > SPOILT_LEVELS * upstrokes->level;
        if (is_steepest_within(upstrokes, i, gap_s))
            beats->items[beats->count++] = beat;
    }
}

/* If few beats coincide, the second wavelength is in its noise and the first stands alone. */
static void check_coincidence(struct beats *beats, const struct beats *others)
{
    bool coincides[BEATS_MAX];
    size_t coinciding = 0, next = 0;

    for (size_t i = 0; i < beats->count; i++) {
        double time_s = beats->items[i].time_s;

        while (next < others->count && others->items[next].time_s < time_s - COINCIDENCE_S)
            next++;
        coincides[i] = next < others->count && others->items[next].time_s <= time_s + COINCIDENCE_S;
        coinciding += coincides[i];
    }
    beats->paired = coinciding > 0 && (double)coinciding >= PAIRED_SHARE * (double)beats->count;
    for (size_t i = 0; beats->paired && i < beats->count; i++)
        beats->items[i].spoilt |= !coincides[i];
}

void beats_find(const struct beat_search *search, double share, double gap_s, struct beats *beats)
{
    struct beats others;

    pick_beats(search, WAVE_MAIN, share, gap_s, beats);
    beats->paired = false;
    if (search->wave->channels < WAVE_CHANNELS)
        return;
    pick_beats(search, WAVE_SECOND, share, gap_s, &others);
    check_coincidence(beats, &others);
}

double beats_likeness(const struct beats *beats, const struct wave *wave)
{
    const struct ring *slopes = &wave->traces[WAVE_MAIN].slopes;
    const float *shapes[BEATS_MAX];
    float sum[SHAPE_LENGTH] = {0}, others[SHAPE_LENGTH];
    size_t count = 0;
    double total = 0;

    for (size_t i = 0; i < beats->count; i++) {
        size_t peak = beats->items[i].index;

        if (peak >= SHAPE_BEFORE && peak - SHAPE_BEFORE + SHAPE_LENGTH <= slopes->count)
            shapes[count++] = all_of(slopes) + peak - SHAPE_BEFORE;
    }
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < SHAPE_LENGTH; k++)
            sum[k] += shapes[i][k];
    for (size_t i = 0; i < count; i++) {
        for (size_t k = 0; k < SHAPE_LENGTH; k++)
            others[k] = sum[k] - shapes[i][k];
        total += correlation_of(shapes[i], others, SHAPE_LENGTH);
    }
    return count ? total / (double)count : 0;
}

double beats_height(const struct beats *beats, const struct wave *wave)
{
    const float *rises = all_of(&wave->rises);
    double heights[BEATS_MAX];
    size_t count = 0;

    for (size_t i = 0; i < beats->count; i++) {
        size_t peak = beats->items[i].index;
        float sum = 0;

        if (beats->items[i].spoilt)
            continue;
        for (size_t k = peak; k < wave->rises.count && rises[k] > 0; k++)
            sum += rises[k];
        for (size_t k = peak; k-- > 0 && rises[k] > 0;)
            sum += rises[k];
        heights[count++] = sum / WAVE_SLOPE_HZ;
    }
    return stats_median(heights, count);
}
