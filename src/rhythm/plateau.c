/* Steps C and E as the patent has them: the plateau of the summed variance. */
#include "rhythm/marks.h"
#include "rhythm/steps.h"

#define LOWEST_DISTINCT 10
#define GROUP 5
#define FEWEST_ABOVE_IN_A_GROUP 2
#define VARIANCE_MINUTES 10
#define SUM_SCALE 1e4
#define BAND_PITCH 2

static double median_of_lowest(const double *counts, int count)
{
    double lowest[LOWEST_DISTINCT];
    int found = 0;

    for (double floor = -1; found < LOWEST_DISTINCT; floor = lowest[found++]) {
        lowest[found] = INFINITY;
        for (int i = 0; i < count; i++)
            if (counts[i] > floor && counts[i] < lowest[found])
                lowest[found] = counts[i];
        if (isinf(lowest[found]))
            break;
    }
    return found ? (lowest[(found - 1) / 2] + lowest[found / 2]) / 2 : NAN;
}

void plateau_zero_aberrant(double *counts, int count)
{
    double median = median_of_lowest(counts, count);

    for (int start = 0; start < count; start += GROUP) {
        int end = start + GROUP < count ? start + GROUP : count, above = 0;

        for (int i = start; i < end; i++)
            above += counts[i] > median;
        for (int i = start; i < end && above < FEWEST_ABOVE_IN_A_GROUP; i++)
            if (!isnan(counts[i]))
                counts[i] = 0;
    }
}

/* The day's counts after step C, as shares of the highest; NAN where the sensor was not worn. */
static void clean_counts(const struct rhythm *rhythm, struct span day, double *counts)
{
    int count = span_length(day);
    double highest = 0;

    for (int i = 0; i < count; i++)
        counts[i] = rhythm->marks[day.start + i] & MARK_WORN
                        ? series_at(rhythm->series, SERIES_ZCM, day.start + i)
                        : NAN;
    for (int start = 0; start < count; start += ABERRANT_BLOCK)
        plateau_zero_aberrant(counts + start,
                              count - start < ABERRANT_BLOCK ? count - start : ABERRANT_BLOCK);
    for (int i = 0; i < count; i++)
        highest = counts[i] > highest ? counts[i] : highest;
    for (int i = 0; i < count && highest > 0; i++)
        counts[i] /= highest;
}

/* Of the minutes from `start` on, padded with the last. NAN if none has a count. */
static double variance_from(const double *counts, int count, int start)
{
    double sum = 0, squares = 0;
    int present = 0;

    for (int i = start; i < start + VARIANCE_MINUTES; i++) {
        double value = counts[i < count ? i : count - 1];

        if (!isnan(value)) {
            sum += value;
            squares += value * value;
            present++;
        }
    }
    return present ? (squares - sum * sum / present) / present : NAN;
}

/* In place. A minute with no counts near it has no sum. */
static void sum_variances(double *values, int count)
{
    double sum = 0, next = count > 0 ? variance_from(values, count, 0) : NAN;

    for (int i = 0; i < count; i++) {
        double variance = next;

        next = variance_from(values, count, i + 1);
        if (isnan(variance)) {
            values[i] = NAN;
            continue;
        }
        double following = isnan(next) ? variance : next;

        sum += sqrt((variance * variance + following * following) / 2);
        values[i] = round(SUM_SCALE * sum);
    }
}

void rhythm_variance_sums(const struct rhythm *rhythm, const struct rhythm_day *day, double *sums)
{
    clean_counts(rhythm, day->span, sums);
    sum_variances(sums, span_length(day->span));
}

void plateau_mark(struct rhythm *rhythm, double *sums)
{
    int count = rhythm->series->count, end = 0, marked = 0;

    for (int i = 0; i < count; i++)
        sums[i] = NAN;
    for (const struct rhythm_day *day = rhythm->days; day < rhythm->days + rhythm->day_count; day++)
        clean_counts(rhythm, day->span, sums + day->span.start);
    sum_variances(sums, count);
    /* The sums never fall, so of the bands that start with a minute the highest holds the most. */
    for (int start = 0; start < count; start++) {
        double top = BAND_PITCH * floor(sums[start] / BAND_PITCH) + rhythm->settings.plateau_band;

        for (end = end > start ? end : start; end < count && sums[end] < top;)
            end++;
        if (end - start >= rhythm->settings.rest_minutes) {
            marks_set(rhythm->marks, (struct span){marked > start ? marked : start, end},
                      MARK_QUIET, true);
            marked = end;
        }
    }
}
