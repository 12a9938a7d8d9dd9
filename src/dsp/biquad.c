#include "dsp/biquad.h"

#include <math.h>

static double prewarp(double cutoff_hz, double rate_hz)
{
    return tan(M_PI * cutoff_hz / rate_hz);
}

/* The numerator is `outer`, `middle`, `outer`; low-pass and high-pass share their poles. */
static struct biquad section(double k, double q, double outer, double middle)
{
    double scale = 1 / (1 + k / q + k * k);

    return (struct biquad){
        .b0 = outer * scale,
        .b1 = middle * scale,
        .b2 = outer * scale,
        .a1 = 2 * (k * k - 1) * scale,
        .a2 = (1 - k / q + k * k) * scale,
    };
}

struct biquad biquad_lowpass(double cutoff_hz, double rate_hz, double q)
{
    double k = prewarp(cutoff_hz, rate_hz);

    return section(k, q, k * k, 2 * k * k);
}

struct biquad biquad_highpass(double cutoff_hz, double rate_hz, double q)
{
    return section(prewarp(cutoff_hz, rate_hz), q, 1, -2);
}

struct biquad biquad_first_order_highpass(double cutoff_hz, double rate_hz)
{
    double k = prewarp(cutoff_hz, rate_hz);

    return (struct biquad){.b0 = 1 / (1 + k), .b1 = -1 / (1 + k), .a1 = (k - 1) / (1 + k)};
}

void biquad_settle(struct biquad *filter, double input)
{
    double output = input * (filter->b0 + filter->b1 + filter->b2) / (1 + filter->a1 + filter->a2);

    filter->z1 = output - filter->b0 * input;
    filter->z2 = filter->b2 * input - filter->a2 * output;
}

void biquad_reset(struct biquad *filter)
{
    filter->z1 = filter->z2 = 0;
}
