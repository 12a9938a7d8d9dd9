/*
 * Gives a FIFO's samples their times. The chip's clock may be 4% off and drifts, and each poll
 * tells only that the newest sample is less than a period old. A Kalman filter turns those looks
 * into the true period and phase; the times given out slew toward it, so that they stay smooth.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>

struct sample_clock {
    double nominal_period_s;
    bool locked; /* no sample has been lost since the last look */
    /* The estimate, and its covariance. */
    double newest_s, period_s;
    double newest_variance, covariance, period_variance;
    /* The last time given out, and the step to the next. */
    double given_s, step_s;
};

void sample_clock_init(struct sample_clock *clock, double nominal_rate_hz);
/* Samples were lost: the next look finds the phase anew. The rate is kept. */
void sample_clock_unlock(struct sample_clock *clock);

/*
 * At a moment between the two times, the chip held `count` new samples (at least one). Returns
 * false if that cannot be squared with the time passed; the clock is then unlocked.
 */
bool sample_clock_observe(struct sample_clock *clock, size_t count, double from_s, double to_s);
/* Whether that many more samples can have been made by then. */
bool sample_clock_has_room(const struct sample_clock *clock, size_t count, double by_s);
/* The time of the next sample. */
double sample_clock_next_s(struct sample_clock *clock);

/* NAN until it is known to about 0.1%. */
double sample_clock_rate_hz(const struct sample_clock *clock);
