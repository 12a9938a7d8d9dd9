/* Without tilt, the edges of a rest period go to where the level of activity changes most. */
#include "dsp/mean.h"
#include "rhythm/marks.h"
#include "rhythm/steps.h"

#define REACH_MINUTES 90
/*
 * Where rest gives way to activity, as a share of the way between their mean log counts. It is
 * higher in the morning: people stir in bed before they rise, but sit still before they retire.
 */
#define START_SHARE 0.3
#define END_SHARE 0.45
/* Skin warms in bed. A degree of it, at most, moves the level by this share. */
#define WARMTH_SHARE 0.05
/* Going to bed is a last burst of activity. */
#define BURST_REACH_MINUTES 60
/* If a lull came just before that burst, its last minutes were spent settling down in bed. */
#define LULL_REACH_MINUTES 15
#define SETTLING_MINUTES 6

struct levels {
    double rest, contrast; /* mean log count at rest, and how much higher it is otherwise */
    double warm_above_c;   /* NAN unless the skin is warmer at rest */
};

static double log_count(const struct rhythm *rhythm, int index)
{
    return logf(1 + series_at(rhythm->series, SERIES_ZCM, index));
}

static struct levels levels_in(const struct rhythm *rhythm, struct span window)
{
    struct mean logs[2] = {0}, temps[2] = {0};

    for (int i = window.start; i < window.end; i++) {
        bool resting = rhythm->marks[i] & MARK_REST;

        if (rhythm->marks[i] & MARK_WORN) {
            mean_add(&logs[resting], log_count(rhythm, i));
            mean_add(&temps[resting], rhythm->temp_c ? rhythm->temp_c[i] : NAN);
        }
    }
    double rest_c = mean_of(temps[true]), active_c = mean_of(temps[false]);

    return (struct levels){
        .rest = mean_of(logs[true]),
        .contrast = mean_of(logs[false]) - mean_of(logs[true]),
        .warm_above_c = rest_c > active_c ? (rest_c + active_c) / 2 : NAN,
    };
}

/* Above 0 for a minute that looks active, below for one that looks like rest. */
static double excess(const struct rhythm *rhythm, const struct levels *levels, int index,
                     double share)
{
    double warmth_c = rhythm->temp_c ? rhythm->temp_c[index] - levels->warm_above_c : NAN;

    if (!(rhythm->marks[index] & MARK_WORN))
        return 0;
    if (!isnan(warmth_c))
        share += WARMTH_SHARE * fmax(-1, fmin(warmth_c, 1));
    return log_count(rhythm, index) - levels->rest - share * levels->contrast;
}

/* The peak (for a start) or trough of the summed excess; on a tie, the nearest to the edge. */
static int best_edge(const struct rhythm *rhythm, const struct levels *levels, int edge,
                     bool is_start)
{
    struct span reach = series_span(rhythm->series, edge - REACH_MINUTES, edge + REACH_MINUTES);
    double sum = 0, best_sum = 0;
    int best = reach.start;

    if (edge == 0 || edge == rhythm->series->count)
        return edge;
    for (int i = reach.start; i < reach.end; i++) {
        sum += is_start ? excess(rhythm, levels, i, START_SHARE)
                        : -excess(rhythm, levels, i, END_SHARE);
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

static int with_settling(const struct rhythm *rhythm, const struct levels *levels, int start)
{
    for (int i = start - LULL_REACH_MINUTES; i >= 0 && i < start; i++)
        if (excess(rhythm, levels, i, START_SHARE) < 0)
            return start - SETTLING_MINUTES;
    return start;
}

struct span edges_refine(const struct rhythm *rhythm, struct span rest)
{
    bool moves_start = !(rhythm->marks[rest.start] & MARK_BY_TILT);
    bool moves_end = !(rhythm->marks[rest.end - 1] & MARK_BY_TILT);

    if (!moves_start && !moves_end)
        return rest;
    struct levels levels = levels_in(rhythm, marks_window(rhythm, rest.end));

    if (!(levels.contrast > 0))
        return rest;
    if (moves_start) {
        rest.start = after_last_burst(rhythm, best_edge(rhythm, &levels, rest.start, true));
        rest.start = with_settling(rhythm, &levels, rest.start);
    }
    if (moves_end)
        rest.end = best_edge(rhythm, &levels, rest.end, false);
    return rest;
}
