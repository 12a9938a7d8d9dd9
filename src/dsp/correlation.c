#include "dsp/correlation.h"

#include <math.h>

#include "dsp/stats.h"

float correlation_of(const float *a, const float *b, size_t count)
{
    float scale = sqrtf(stats_dot(a, a, count)) * sqrtf(stats_dot(b, b, count));

    return scale > 0 ? stats_dot(a, b, count) / scale : 0;
}

void correlation_by_lag(const float *values, size_t count, float *by_lag, size_t lags)
{
    float energy = stats_dot(values, values, count);

    for (size_t lag = 0; lag < lags; lag++) {
        by_lag[lag] = 0;
        if (lag < count && energy > 0)
            by_lag[lag] = stats_dot(values, values + lag, count - lag) / energy * (float)count /
                          ((float)count - (float)lag / 2);
    }
}

struct peak peak_at(const float *values, size_t index)
{
    float before = values[index - 1], middle = values[index], after = values[index + 1];
    float bend = before - 2 * middle + after;
    float shift = bend < 0 ? (before - after) / (2 * bend) : 0;

    return (struct peak){(float)index + shift, middle - (before - after) * shift / 4};
}

struct peak peak_highest(const float *values, size_t first, size_t last)
{
    struct peak highest = {0};

    for (size_t i = first; i <= last; i++) {
        if (values[i] <= values[i - 1] || values[i] < values[i + 1])
            continue;

        struct peak peak = peak_at(values, i);

        if (peak.height > highest.height)
            highest = peak;
    }
    return highest;
}
