#include "formats/plot/strip.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void strip_start(struct strip *strip, double from_s, double bin_s)
{
    memset(strip, 0, sizeof *strip);
    strip->from_s = from_s;
    strip->bin_s = bin_s;
}

static struct strip_bin joined(struct strip_bin one, struct strip_bin other)
{
    if (one.count == 0 || other.count == 0)
        return one.count ? one : other;
    return (struct strip_bin){fminf(one.lowest, other.lowest), fmaxf(one.highest, other.highest),
                              one.sum + other.sum, one.count + other.count};
}

static void widen(struct strip *strip)
{
    for (size_t i = 0; i < STRIP_BINS / 2; i++)
        strip->bins[i] = joined(strip->bins[2 * i], strip->bins[2 * i + 1]);
    memset(strip->bins + STRIP_BINS / 2, 0, sizeof strip->bins / 2);
    strip->count = (strip->count + 1) / 2;
    strip->bin_s *= 2;
}

void strip_add(struct strip *strip, double time_s, double value)
{
    if (isnan(value) || time_s < strip->from_s)
        return;
    while ((time_s - strip->from_s) / strip->bin_s >= STRIP_BINS)
        widen(strip);
    size_t at = (size_t)((time_s - strip->from_s) / strip->bin_s);

    strip->bins[at] =
        joined(strip->bins[at], (struct strip_bin){(float)value, (float)value, value, 1});
    strip->count = at < strip->count ? strip->count : at + 1;
}

static int compare(const void *one, const void *other)
{
    float a = *(const float *)one, b = *(const float *)other;

    return (a > b) - (a < b);
}

void strip_range(const struct strip *strip, double share, double *lowest, double *highest)
{
    float lows[STRIP_BINS], highs[STRIP_BINS];
    size_t count = 0;

    for (size_t i = 0; i < strip->count; i++) {
        lows[count] = strip->bins[i].lowest;
        highs[count] = strip->bins[i].highest;
        count += strip->bins[i].count > 0;
    }
    qsort(lows, count, sizeof *lows, compare);
    qsort(highs, count, sizeof *highs, compare);
    size_t skipped = (size_t)(share * (double)count);

    *lowest = count ? lows[skipped] : NAN;
    *highest = count ? highs[count - 1 - skipped] : NAN;
}
