#include "formats/even_clock.h"

#include <math.h>
#include <string.h>

#include "dsp/stats.h"

/* Steps that differ by less are even but for the rounding of their digits. */
#define EVEN_TOLERANCE 0.005
#define LEAST_STEP_S 1e-5
#define LEAST_FITTED 8
#define LEAST_BURSTS 4
/* After a delay a host catches up with shorter steps. With none under this, there was no delay. */
#define STEADY_LOWEST 0.6
#define GAP_FACTOR 1.5
/* Bursts come at least this often, and gaps less often. */
#define RAREST_BURST_S 2.0
/* A long step is a gap if this much of it is never made up. */
#define LASTING_SHARE 0.4
#define CATCH_UP_S 1.0

struct pace {
    bool is_steady;
    double step_s;    /* the mean, without the gaps */
    double longest_s; /* that cannot be a gap */
};

static bool is_even(const double *time_s, size_t count)
{
    if (count < 2)
        return true;
    double first_s = time_s[1] - time_s[0];
    double tolerance_s = first_s * EVEN_TOLERANCE;
    bool even = first_s >= LEAST_STEP_S;

    for (size_t i = 2; even && i < count; i++)
        even = fabs(time_s[i] - time_s[i - 1] - first_s) <= tolerance_s;
    return even;
}

/* Of the longest steps, the one that bursts reach all the time. It reorders them. */
static double burst_step_s(double *steps_s, size_t count)
{
    double busy_s = 0;

    for (size_t i = 0; i < count; i++)
        busy_s += fmin(fabs(steps_s[i]), RAREST_BURST_S / 2);
    size_t rank = (size_t)fmin(fmax(busy_s / RAREST_BURST_S, 2), fmin(32, (double)count));
    double step_s = 0;

    for (size_t taken = 0; taken < rank; taken++) {
        size_t longest = 0;

        for (size_t i = 1; i < count; i++)
            longest = steps_s[i] > steps_s[longest] ? i : longest;
        step_s = steps_s[longest];
        steps_s[longest] = -INFINITY;
    }
    return step_s;
}

static struct pace measure_pace(const double *time_s, size_t count, double *steps_s)
{
    double shortest_s = INFINITY, sum_s = 0, summed = 0;
    struct pace pace;

    for (size_t i = 1; i < count; i++) {
        steps_s[i - 1] = time_s[i] - time_s[i - 1];
        shortest_s = fmin(shortest_s, steps_s[i - 1]);
    }
    double median_s = stats_median(steps_s, count - 1);

    pace.is_steady = shortest_s > STEADY_LOWEST * median_s && shortest_s > 0;
    pace.longest_s = GAP_FACTOR * (pace.is_steady ? median_s : burst_step_s(steps_s, count - 1));
    for (size_t i = 1; i < count; i++) {
        if (time_s[i] - time_s[i - 1] <= pace.longest_s) {
            sum_s += time_s[i] - time_s[i - 1];
            summed++;
        }
    }
    pace.step_s = fmax(sum_s / fmax(summed, 1), LEAST_STEP_S);
    return pace;
}

/* The least delay among some samples, against an even clock. */
static double least_delay_s(const double *time_s, size_t from, size_t to, double step_s)
{
    double least_s = INFINITY;

    for (size_t i = from; i < to; i++)
        least_s = fmin(least_s, time_s[i] - (double)i * step_s);
    return least_s;
}

/* `first` is where the run without gaps began. */
static bool is_gap_before(const double *time_s, size_t first, size_t at, size_t count,
                          const struct pace *pace)
{
    double step_s = time_s[at] - time_s[at - 1];

    if (step_s <= pace->longest_s || pace->is_steady)
        return step_s > pace->longest_s;
    size_t reach = 1 + (size_t)fmin((CATCH_UP_S + 2 * step_s) / pace->step_s, (double)count);
    size_t from = at - first > reach ? at - reach : first;
    size_t to = count - at > reach ? at + reach : count;

    return least_delay_s(time_s, at, to, pace->step_s) -
               least_delay_s(time_s, from, at, pace->step_s) >
           LASTING_SHARE * step_s;
}

struct line {
    double first_s, step_s;
};

/* Of the samples that came at once, the last was the least delayed: only those count. */
static struct line fit_line(const double *time_s, size_t count, const struct pace *pace)
{
    double n = 0, sum_i = 0, sum_ii = 0, sum_s = 0, sum_is = 0;

    for (size_t i = 0; i + 1 < count; i++) {
        if (time_s[i + 1] - time_s[i] < pace->step_s / 2)
            continue;
        n++;
        sum_i += (double)i;
        sum_ii += (double)i * (double)i;
        sum_s += time_s[i] - time_s[0];
        sum_is += (time_s[i] - time_s[0]) * (double)i;
    }
    if (n == 0)
        return (struct line){time_s[count - 1] - (double)(count - 1) * pace->step_s, pace->step_s};
    bool shows_rate = n >= LEAST_BURSTS && time_s[count - 1] - time_s[0] > 2 * pace->longest_s;
    double step_s =
        shows_rate ? (n * sum_is - sum_i * sum_s) / (n * sum_ii - sum_i * sum_i) : pace->step_s;

    return (struct line){time_s[0] + (sum_s - step_s * sum_i) / n, step_s};
}

/* A straight line through a run without gaps. */
static void fit_run(const double *time_s, size_t count, const struct pace *pace, double before_s,
                    double *even_s)
{
    struct line line = fit_line(time_s, count, pace);
    double first_s = line.first_s, step_s = line.step_s;
    double n = (double)count, worst_s = 0;

    /* It goes on from the samples before without a jolt, unless a gap lies between. */
    if (count >= LEAST_FITTED && first_s - before_s < fmax(pace->longest_s, GAP_FACTOR * step_s)) {
        step_s = fmax((first_s + (n - 1) * step_s - before_s) / n, LEAST_STEP_S);
        first_s = before_s + step_s;
    }
    for (size_t i = 0; i < count; i++) {
        even_s[i] = first_s + (double)i * step_s;
        worst_s = fmax(worst_s, fabs(even_s[i] - time_s[i]));
    }
    /* A steady clock that strays from the line has really changed its rate, as cameras do. */
    if (pace->is_steady && (worst_s > step_s || count < LEAST_FITTED))
        memcpy(even_s, time_s, count * sizeof *even_s);
}

void even_clock_keep(const double *stated_s, size_t count, double before_s, double *even_s)
{
    for (size_t i = 0; i < count; i++)
        before_s = even_s[i] = fmax(stated_s[i], before_s + LEAST_STEP_S);
}

bool even_clock_fit(const double *stated_s, size_t count, double before_s, double *even_s)
{
    bool was_even = is_even(stated_s, count);

    if (was_even || count < LEAST_FITTED) {
        memcpy(even_s, stated_s, count * sizeof *even_s);
        if (was_even && (count == 0 || *even_s > before_s))
            return false;
    } else {
        struct pace pace = measure_pace(stated_s, count, even_s);

        for (size_t first = 0, end = 1; end <= count; end++) {
            if (end < count && !is_gap_before(stated_s, first, end, count, &pace))
                continue;
            fit_run(stated_s + first, end - first, &pace, first ? even_s[first - 1] : before_s,
                    even_s + first);
            first = end;
        }
    }
    even_clock_keep(even_s, count, before_s, even_s);
    return true;
}
