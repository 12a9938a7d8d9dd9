/* The Fourier transform of a short signal, tapered and padded with zeros. KISS FFT does the work.
 */
#pragma once

#include <complex.h>
#include <stddef.h>

struct spectrum;

/*
 * For `samples` values, of which `taper_share` lie under the cosine ends of a Tukey window.
 * Bin k is k cycles in `length` samples; `length` is even, and no less than `samples`.
 */
struct spectrum *spectrum_new(size_t samples, double taper_share, size_t length);
void spectrum_free(struct spectrum *spectrum);

/* Gives `count` bins from `first` on, which end by `length` / 2. Allocates nothing. */
void spectrum_take(struct spectrum *spectrum, const float *values, size_t first, size_t count,
                   float complex *bins);
