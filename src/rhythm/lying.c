/* Step D: lying or not, from the tilt. */
#include "rhythm/marks.h"
#include "rhythm/steps.h"

#define LEVEL_DEG 90
/* The threshold lies between the medians of this many distinct lowest and highest tilts. */
#define END_GROUP 31
#define FALLBACK_THRESHOLD_DEG 45
#define SHORTEST_POSTURE_MINUTES 90

static double threshold_deg(const struct rhythm *rhythm, struct span window)
{
    const float *tilts = rhythm->series->columns[SERIES_TILT];
    bool occurs[LEVEL_DEG + 1] = {false};
    int distinct[LEVEL_DEG + 1], count = 0;

    for (int i = window.start; i < window.end; i++)
        if ((rhythm->marks[i] & MARK_WORN) && !isnan(tilts[i]))
            occurs[(int)(tilts[i] + 0.5)] = true; /* NOLINT(bugprone-incorrect-roundings): >= 0 */
    for (int degrees = 0; degrees <= LEVEL_DEG; degrees++)
        if (occurs[degrees])
            distinct[count++] = degrees;
    if (count < 2 * END_GROUP)
        return FALLBACK_THRESHOLD_DEG;
    int low_median = distinct[END_GROUP / 2], high_median = distinct[count - 1 - END_GROUP / 2];

    return (low_median + high_median) / 2.0;
}

static void mark_day(struct rhythm *rhythm, struct rhythm_day *day)
{
    const float *tilts = rhythm->series->columns[SERIES_TILT];
    bool is_patent = rhythm->settings.method == RHYTHM_PATENT;
    double threshold =
        threshold_deg(rhythm, is_patent ? day->span : marks_window(rhythm, day->span.end));
    int with_tilt = 0;

    for (int i = day->span.start; i < day->span.end; i++) {
        if (!(rhythm->marks[i] & MARK_WORN) || isnan(tilts[i]))
            continue;
        with_tilt++;
        if (tilts[i] >= threshold)
            rhythm->marks[i] |= MARK_LYING_RAW | MARK_LYING;
    }
    /* A day with tilt for only part of its time could lack it for the night. */
    if (with_tilt * 4 > day->worn_minutes * 3) {
        day->lying_from_deg = threshold;
        marks_set(rhythm->marks, day->span, MARK_BY_TILT, true);
    }
}

void lying_mark(struct rhythm *rhythm, void *scratch)
{
    if (!rhythm->series->columns[SERIES_TILT])
        return;
    for (int day = 0; day < rhythm->day_count; day++)
        mark_day(rhythm, &rhythm->days[day]);
    marks_smooth(rhythm->marks, rhythm->series->count, MARK_LYING, SHORTEST_POSTURE_MINUTES,
                 scratch);
}
