/* Step E of the robust method: quiet is low for this wearer and this device, these three days. */
#include "dsp/stats.h"
#include "rhythm/marks.h"
#include "rhythm/steps.h"

#define MEDIAN_REACH_MINUTES 15
#define SHORTEST_RUN_MINUTES 30
/* Added to the quiet share for a day in which no rest was found: a restless night is a night. */
#define RELAXED_SHARE 0.12
/* With less, the night may be what is missing. */
#define WELL_RECORDED_MINUTES (20 * MINUTES_PER_HOUR)

static double limit_at(const struct rhythm_day *day, double share)
{
    return day->lower_quartile + share * (day->upper_quartile - day->lower_quartile);
}

void quiet_set_limits(struct rhythm *rhythm, double *counts)
{
    for (struct rhythm_day *day = rhythm->days; day < rhythm->days + rhythm->day_count; day++) {
        struct span window = marks_window(rhythm, day->span.end);
        size_t count = 0;

        for (int i = window.start; i < window.end; i++)
            if (rhythm->marks[i] & MARK_WORN)
                counts[count++] = series_at(rhythm->series, SERIES_ZCM, i);
        /* Selecting the median leaves the lower half in front of it. */
        stats_median(counts, count);
        day->lower_quartile = stats_median(counts, count / 2);
        day->upper_quartile = stats_median(counts + count / 2, count - count / 2);
        day->quiet_up_to = limit_at(day, rhythm->settings.quiet_share);
    }
}

bool quiet_relax_limits(struct rhythm *rhythm)
{
    bool relaxed = false;

    for (struct rhythm_day *day = rhythm->days; day < rhythm->days + rhythm->day_count; day++) {
        bool is_well_recorded = day->worn_minutes >= WELL_RECORDED_MINUTES;

        if (is_well_recorded && marks_count(rhythm->marks, day->span, MARK_REST) == 0) {
            day->quiet_up_to = limit_at(day, rhythm->settings.quiet_share + RELAXED_SHARE);
            relaxed = true;
        }
    }
    return relaxed;
}

/* 1 for a worn minute at or under the limit, -1 for one above it. */
static int vote(const struct rhythm *rhythm, int index, double limit)
{
    if (index < 0 || index >= rhythm->series->count || !(rhythm->marks[index] & MARK_WORN))
        return 0;
    return series_at(rhythm->series, SERIES_ZCM, index) <= limit ? 1 : -1;
}

/* The centred median is at or under the limit when most minutes are, so nothing is sorted. */
static void mark_day(struct rhythm *rhythm, const struct rhythm_day *day)
{
    int votes = 0;

    for (int i = -MEDIAN_REACH_MINUTES; i < MEDIAN_REACH_MINUTES; i++)
        votes += vote(rhythm, day->span.start + i, day->quiet_up_to);
    for (int i = day->span.start; i < day->span.end; i++) {
        votes += vote(rhythm, i + MEDIAN_REACH_MINUTES, day->quiet_up_to);
        if (votes > 0)
            rhythm->marks[i] |= MARK_QUIET;
        votes -= vote(rhythm, i - MEDIAN_REACH_MINUTES, day->quiet_up_to);
    }
}

void quiet_mark(struct rhythm *rhythm, void *scratch)
{
    marks_set(rhythm->marks, (struct span){0, rhythm->series->count}, MARK_QUIET, false);
    for (int day = 0; day < rhythm->day_count; day++)
        mark_day(rhythm, &rhythm->days[day]);
    marks_smooth(rhythm->marks, rhythm->series->count, MARK_QUIET, SHORTEST_RUN_MINUTES, scratch);
}
