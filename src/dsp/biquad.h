/* Second-order filter sections: bilinear transform, prewarped at the cutoff. */
#pragma once

#define BUTTERWORTH_Q 0.70710678118654752
/* Two sections with these in series make a fourth-order Butterworth filter. */
#define BUTTERWORTH4_Q1 0.54119610014619698
#define BUTTERWORTH4_Q2 1.30656296487637653

struct biquad {
    double b0, b1, b2, a1, a2;
    double z1, z2; /* transposed direct form II */
};

/* The cutoff must be under half the rate. The state starts at zero. */
struct biquad biquad_lowpass(double cutoff_hz, double rate_hz, double q);
struct biquad biquad_highpass(double cutoff_hz, double rate_hz, double q);
struct biquad biquad_first_order_highpass(double cutoff_hz, double rate_hz);

/* As if `input` had always been applied, so that a start makes no transient. */
void biquad_settle(struct biquad *filter, double input);
void biquad_reset(struct biquad *filter);

static inline double biquad_step(struct biquad *filter, double input)
{
    /* Constant input would let the state decay into subnormal numbers, which are slow. */
    const double subnormal_guard = 1e-30;
    double output = filter->b0 * input + filter->z1;

    filter->z1 = filter->b1 * input + filter->z2 - filter->a1 * output;
    filter->z2 = filter->b2 * input + subnormal_guard - filter->a2 * output;
    return output;
}
