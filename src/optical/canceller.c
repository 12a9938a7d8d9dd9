#include "optical/canceller.h"

#include <string.h>

#include "dsp/cholesky.h"
#include "dsp/stats.h"

#define CELLS_PER_TAP (MOTION_PAST / (CANCELLER_TAPS - 1))
/* Movement under this is not fitted: at rest the accelerometer feels the pulse itself. */
#define STILL_G 0.01

static const float *term(const struct motion_window *window, size_t index)
{
    return window->axes[index / CANCELLER_TAPS] - index % CANCELLER_TAPS * CELLS_PER_TAP;
}

void canceller_measure(struct canceller *canceller, const struct motion_window *window)
{
    *canceller = (struct canceller){0};
    for (size_t i = 0; i < CANCELLER_TERMS; i++) {
        for (size_t j = 0; j <= i; j++)
            canceller->products[i][j] = stats_dot(term(window, i), term(window, j), MOTION_WINDOW);
        for (size_t channel = 0; channel < window->light_count; channel++)
            canceller->with_light[channel][i] =
                stats_dot(term(window, i), window->light[channel], MOTION_WINDOW);
    }
}

void canceller_remember(struct canceller *memory, double kept_share, const struct canceller *latest)
{
    for (size_t i = 0; i < CANCELLER_TERMS; i++) {
        for (size_t j = 0; j <= i; j++)
            memory->products[i][j] = kept_share * memory->products[i][j] + latest->products[i][j];
        for (size_t channel = 0; channel < WAVE_CHANNELS; channel++)
            memory->with_light[channel][i] =
                kept_share * memory->with_light[channel][i] + latest->with_light[channel][i];
    }
}

static void subtract(float *restrict residual, float weight, const float *restrict values)
{
    for (size_t i = 0; i < MOTION_WINDOW; i++)
        residual[i] -= weight * values[i];
}

void canceller_apply(const struct canceller *canceller, double ridge,
                     const struct motion_window *window, float residuals[][MOTION_WINDOW])
{
    double factor[CANCELLER_TERMS * CANCELLER_TERMS], energy = 0;

    memcpy(factor, canceller->products, sizeof factor);
    for (size_t i = 0; i < CANCELLER_TERMS; i++)
        energy += canceller->products[i][i] / CANCELLER_TERMS;
    for (size_t i = 0; i < CANCELLER_TERMS; i++)
        factor[i * CANCELLER_TERMS + i] += ridge * energy + MOTION_WINDOW * STILL_G * STILL_G;

    bool is_solvable = cholesky_factor(factor, CANCELLER_TERMS);

    for (size_t channel = 0; channel < window->light_count; channel++) {
        double weights[CANCELLER_TERMS];

        memcpy(residuals[channel], window->light[channel], sizeof residuals[channel]);
        if (!is_solvable)
            continue;
        memcpy(weights, canceller->with_light[channel], sizeof weights);
        cholesky_solve(factor, CANCELLER_TERMS, weights);
        for (size_t i = 0; i < CANCELLER_TERMS; i++)
            subtract(residuals[channel], (float)weights[i], term(window, i));
    }
}
