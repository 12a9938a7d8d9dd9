/* Without tilt, the edges of a rest period go to where the level of activity changes most. */
#include "rhythm/marks.h"
#include "rhythm/steps.h"

#define REACH_MINUTES 90
/*
 * Where rest gives way to activity, as a share of the way between their mean log counts. It is
 * higher in the morning, since people stir in bed before they rise but sit still before they
 * retire.
 */
#define START_SHARE 0.3
#define END_SHARE 0.45
/* Going to bed is a last burst of activity. */
#define BURST_REACH_MINUTES 60

struct levels {
    double rest, active;
};

static double log_count(const struct rhythm *rhythm, int index)
{
    return logf(1 + series_at(rhythm->series, SERIES_ZCM, index));
}

static struct levels levels_in(const struct rhythm *rhythm, struct span window)
{
    double sums[2] = {0};
    int counts[2] = {0};

    for (int i = window.start; i < window.end; i++) {
        if (rhythm->marks[i] & MARK_WORN) {
            bool resting = rhythm->marks[i] & MARK_REST;

            sums[resting] += log_count(rhythm, i);
            counts[resting]++;
        }
    }
    if (!counts[true] || !counts[false])
        return (struct levels){NAN, NAN};
    return (struct levels){sums[true] / counts[true], sums[false] / counts[false]};
}

/* The peak of the running sum of (log count - level) x sign; on a tie, the nearest to the edge. */
static int best_edge(const struct rhythm *rhythm, int edge, double level, int sign)
{
    struct span reach = series_span(rhythm->series, edge - REACH_MINUTES, edge + REACH_MINUTES);
    double sum = 0, best_sum = 0;
    int best = reach.start;

    if (edge == 0 || edge == rhythm->series->count)
        return edge;
    for (int i = reach.start; i < reach.end; i++) {
        if (rhythm->marks[i] & MARK_WORN)
            sum += sign * (log_count(rhythm, i) - level);
        if (sum > best_sum || (sum == best_sum && i + 1 - edge < edge - best)) {
            best_sum = sum;
            best = i + 1;
        }
    }
    return best;
}

static int after_last_burst(const struct rhythm *rhythm, int start)
{
    double burst = marks_day_at(rhythm, start)->upper_quartile;

    for (int i = start - 1; i >= 0 && i >= start - BURST_REACH_MINUTES; i--)
        if ((rhythm->marks[i] & MARK_WORN) && series_at(rhythm->series, SERIES_ZCM, i) >= burst)
            return i + 1;
    return start;
}

struct span edges_refine(const struct rhythm *rhythm, struct span rest)
{
    bool moves_start = !(rhythm->marks[rest.start] & MARK_BY_TILT);
    bool moves_end = !(rhythm->marks[rest.end - 1] & MARK_BY_TILT);

    if (!moves_start && !moves_end)
        return rest;
    struct levels levels = levels_in(rhythm, marks_window(rhythm, rest.end));
    double contrast = levels.active - levels.rest;

    if (!(contrast > 0))
        return rest;
    if (moves_start)
        rest.start = after_last_burst(
            rhythm, best_edge(rhythm, rest.start, levels.rest + START_SHARE * contrast, 1));
    if (moves_end)
        rest.end = best_edge(rhythm, rest.end, levels.rest + END_SHARE * contrast, -1);
    return rest;
}
