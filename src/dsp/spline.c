#include "dsp/spline.h"

#include <math.h>
#include <stdlib.h>

struct knot {
    int at;
    float coupling; /* to the next knot, after elimination */
    float curvature;
};

/* The tridiagonal system for the second derivatives, which are zero at both ends. */
static void solve_curvatures(const float *values, struct knot *knots, int count)
{
    for (int k = 1; k < count - 1; k++) {
        const struct knot *last = &knots[k - 1];
        int at = knots[k].at, next = knots[k + 1].at;
        float before = at - last->at, after = next - at;
        float bend = (values[next] - values[at]) / after - (values[at] - values[last->at]) / before;
        float pivot = 2 * (before + after) - before * last->coupling;

        knots[k].coupling = after / pivot;
        knots[k].curvature = (6 * bend - before * last->curvature) / pivot;
    }
    for (int k = count - 2; k > 0; k--)
        knots[k].curvature -= knots[k].coupling * knots[k + 1].curvature;
}

static void fill_chain(float *values, struct knot *knots, int count)
{
    if (count < 2 || knots[count - 1].at - knots[0].at == count - 1)
        return;
    solve_curvatures(values, knots, count);
    for (const struct knot *left = knots, *right = knots + 1; right < knots + count;
         left++, right++) {
        double width = right->at - left->at;

        for (int i = left->at + 1; i < right->at; i++) {
            double b = (i - left->at) / width, a = 1 - b;
            double bow = (a * a * a - a) * left->curvature + (b * b * b - b) * right->curvature;

            values[i] = a * values[left->at] + b * values[right->at] + bow * width * width / 6;
        }
    }
}

bool spline_fill(float *values, int count, int longest_step)
{
    struct knot *knots = malloc(((size_t)count + 1) * sizeof *knots);
    int chained = 0;

    if (!knots)
        return false;
    for (int i = 0; i < count; i++) {
        if (isnan(values[i]))
            continue;
        if (chained > 0 && i - knots[chained - 1].at > longest_step) {
            fill_chain(values, knots, chained);
            chained = 0;
        }
        knots[chained++] = (struct knot){.at = i};
    }
    fill_chain(values, knots, chained);
    free(knots);
    return true;
}
