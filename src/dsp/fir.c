#include "dsp/fir.h"

#include <math.h>

static double hamming(size_t index, size_t count)
{
    return 0.54 - 0.46 * cos(2 * M_PI * (double)index / (double)(count - 1));
}

static double ideal_lowpass(double offset, double cycles_per_sample)
{
    if (offset == 0)
        return 2 * cycles_per_sample;
    return sin(2 * M_PI * cycles_per_sample * offset) / (M_PI * offset);
}

void fir_bandpass(float *taps, size_t count, double low_hz, double high_hz, double rate_hz)
{
    double tap_sum = 0, window_sum = 0;

    for (size_t i = 0; i < count; i++) {
        double offset = (double)i - (double)(count - 1) / 2;
        double ideal =
            ideal_lowpass(offset, high_hz / rate_hz) - ideal_lowpass(offset, low_hz / rate_hz);

        taps[i] = (float)(ideal * hamming(i, count));
        tap_sum += taps[i];
        window_sum += hamming(i, count);
    }
    for (size_t i = 0; i < count; i++)
        taps[i] -= (float)(tap_sum / window_sum * hamming(i, count));
}

void fir_take_differences(float *taps, size_t count)
{
    double later = 0;

    /* A difference is part of its own sample and of every later one. */
    for (size_t i = count; i-- > 0;) {
        later += taps[i];
        taps[i] = (float)later;
    }
}
