#include "dsp/spectrum.h"

#include <kiss_fftr.h>
#include <math.h>
#include <stdlib.h>

struct spectrum {
    size_t samples;
    kiss_fftr_cfg plan;
    float *taper, *padded;
    kiss_fft_cpx *bins;
};

struct spectrum *spectrum_new(size_t samples, double taper_share, size_t length)
{
    struct spectrum *spectrum = malloc(sizeof *spectrum);

    if (!spectrum)
        return NULL;
    *spectrum = (struct spectrum){
        .samples = samples,
        .plan = kiss_fftr_alloc((int)length, 0, NULL, NULL),
        .taper = calloc(samples, sizeof *spectrum->taper),
        .padded = calloc(length, sizeof *spectrum->padded),
        .bins = calloc(length / 2 + 1, sizeof *spectrum->bins),
    };
    if (!spectrum->plan || !spectrum->taper || !spectrum->padded || !spectrum->bins) {
        spectrum_free(spectrum);
        return NULL;
    }
    for (size_t i = 0; i < samples; i++) {
        double place = ((double)i + 0.5) / (double)samples, from_end = 2 * fmin(place, 1 - place);

        spectrum->taper[i] =
            from_end < taper_share ? (float)(1 - cos(M_PI * from_end / taper_share)) / 2 : 1;
    }
    return spectrum;
}

void spectrum_free(struct spectrum *spectrum)
{
    if (!spectrum)
        return;
    kiss_fftr_free(spectrum->plan);
    free(spectrum->taper);
    free(spectrum->padded);
    free(spectrum->bins);
    free(spectrum);
}

void spectrum_take(struct spectrum *spectrum, const float *values, size_t first, size_t count,
                   float complex *bins)
{
    for (size_t i = 0; i < spectrum->samples; i++)
        spectrum->padded[i] = values[i] * spectrum->taper[i];
    kiss_fftr(spectrum->plan, spectrum->padded, spectrum->bins);
    for (size_t i = 0; i < count; i++)
        bins[i] = spectrum->bins[first + i].r + spectrum->bins[first + i].i * I;
}
