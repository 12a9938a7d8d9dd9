#include "dsp/periodogram.h"

#include <assert.h>
#include <math.h>

#include "dsp/stats.h"

struct phasors {
    float real[PERIODOGRAM_MAX_SAMPLES], imaginary[PERIODOGRAM_MAX_SAMPLES];
};

static void set_phasors(struct phasors *phasors, const struct periodogram *plan, double hz)
{
    for (size_t i = 0; i < plan->samples; i++) {
        float angle = (float)(2 * M_PI * hz) * plan->times_s[i];

        phasors->real[i] = cosf(angle);
        phasors->imaginary[i] = sinf(angle);
    }
}

static void turn(struct phasors *phasors, const struct phasors *by, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        float real = phasors->real[i], imaginary = phasors->imaginary[i];

        phasors->real[i] = real * by->real[i] - imaginary * by->imaginary[i];
        phasors->imaginary[i] = real * by->imaginary[i] + imaginary * by->real[i];
    }
}

void periodogram_take(const struct periodogram *plan, size_t series_count,
                      const float *const *series, float *const *power)
{
    struct phasors phasors, step;
    size_t count = plan->samples;
    float scale = count ? 4 / (float)(count * count) : 0;

    assert(count <= PERIODOGRAM_MAX_SAMPLES);
    set_phasors(&phasors, plan, plan->first_hz);
    set_phasors(&step, plan, plan->step_hz);
    for (size_t bin = 0; bin < plan->bins; bin++) {
        for (size_t i = 0; i < series_count; i++) {
            float real = stats_dot(series[i], phasors.real, count);
            float imaginary = stats_dot(series[i], phasors.imaginary, count);

            power[i][bin] = scale * (real * real + imaginary * imaginary);
        }
        turn(&phasors, &step, count);
    }
}

struct band periodogram_band(const float *power, size_t bins, size_t middle, size_t reach)
{
    float sum = 0, moment = 0;

    for (size_t i = middle > reach ? middle - reach : 0; i <= middle + reach && i < bins; i++) {
        sum += power[i];
        moment += power[i] * (float)i;
    }
    return (struct band){sum, sum > 0 ? moment / sum : (float)middle};
}

size_t periodogram_highest(const float *power, size_t bins)
{
    size_t highest = 0;

    for (size_t i = 1; i < bins; i++)
        if (power[i] > power[highest])
            highest = i;
    return highest;
}
