#include "dsp/resampler.h"

#include <math.h>

void resampler_start(struct resampler *resampler, double rate_hz, size_t channels, double time_s,
                     const float *values)
{
    *resampler = (struct resampler){.rate_hz = rate_hz, .channels = channels};
    resampler_push(resampler, time_s, values);
    resampler->place = resampler->target_place;
    resampler->cell_end = floor(resampler->place) + 1;
    for (size_t i = 0; i < channels; i++)
        resampler->value[i] = values[i];
}

void resampler_push(struct resampler *resampler, double time_s, const float *values)
{
    resampler->target_place = time_s * resampler->rate_hz;
    for (size_t i = 0; i < resampler->channels; i++)
        resampler->target[i] = values[i];
}

/* Follows the line toward the newest sample as far as `place`. */
static void advance(struct resampler *resampler, double place)
{
    double width = place - resampler->place;

    if (width <= 0)
        return;

    float share = (float)(width / (resampler->target_place - resampler->place));

    for (size_t i = 0; i < resampler->channels; i++) {
        float from = resampler->value[i], to = from + share * (resampler->target[i] - from);

        resampler->area[i] += width * ((double)from + to) / 2;
        resampler->value[i] = to;
    }
    resampler->covered += width;
    resampler->place = place;
}

bool resampler_next(struct resampler *resampler, double *time_s, float *values)
{
    if (resampler->target_place < resampler->cell_end) {
        advance(resampler, resampler->target_place);
        return false;
    }
    advance(resampler, resampler->cell_end);
    /* Past 2^53 cells the grid cannot move on. */
    if (resampler->covered <= 0)
        return false;
    for (size_t i = 0; i < resampler->channels; i++) {
        values[i] = (float)(resampler->area[i] / resampler->covered);
        resampler->area[i] = 0;
    }
    *time_s = (resampler->cell_end - 0.5) / resampler->rate_hz;
    resampler->covered = 0;
    resampler->cell_end++;
    return true;
}
