/* FIR design. An output is stats_dot() of the taps and the latest samples, oldest first. */
#pragma once

#include <stddef.h>

/* A Hamming-windowed band-pass whose taps sum to zero. `count` is odd and at least 3. */
void fir_bandpass(float *taps, size_t count, double low_hz, double high_hz, double rate_hz);

/*
 * Turns taps that sum to zero into ones that give the same output from the signal's first
 * differences. A large level then costs no precision.
 */
void fir_take_differences(float *taps, size_t count);
