#include "chips/sample_clock.h"

#include <math.h>

/* As shares of the nominal period. */
#define TOLERANCE 0.04        /* how far off a chip is likely to be */
#define MAX_ERROR 0.15        /* no working chip is further off */
#define KNOWN_ERROR 0.001     /* the rate is reported from here on */
#define DRIFT_PER_SAMPLE 1e-6 /* a random walk, which gives the filter a memory of about 20 s */
#define MAX_SLEW 0.01

#define SLEW_SAMPLES 200 /* the time constant with which given times approach the estimate */
/* A look that is further off than both of these together means lost or phantom samples. */
#define SURPRISE_PERIODS 1.5
#define SURPRISE_SIGMAS 4

static double square(double x)
{
    return x * x;
}

static double within(double x, double centre, double reach)
{
    return fmax(centre - reach, fmin(x, centre + reach));
}

void sample_clock_init(struct sample_clock *clock, double nominal_rate_hz)
{
    double period_s = 1 / nominal_rate_hz;

    *clock = (struct sample_clock){.nominal_period_s = period_s,
                                   .period_s = period_s,
                                   .period_variance = square(TOLERANCE * period_s)};
}

void sample_clock_unlock(struct sample_clock *clock)
{
    clock->locked = false;
}

static void lock(struct sample_clock *clock, double count, double newest_s, double variance)
{
    clock->locked = true;
    clock->newest_s = newest_s;
    clock->newest_variance = variance;
    clock->covariance = 0;
    clock->step_s = clock->period_s;
    clock->given_s = newest_s - count * clock->period_s;
}

static void predict(struct sample_clock *clock, double count)
{
    clock->newest_s += count * clock->period_s;
    clock->newest_variance += count * (2 * clock->covariance + count * clock->period_variance);
    clock->covariance += count * clock->period_variance;
    clock->period_variance += count * square(DRIFT_PER_SAMPLE * clock->nominal_period_s);
}

static void correct(struct sample_clock *clock, double miss_s, double miss_variance)
{
    double newest_gain = clock->newest_variance / miss_variance;
    double period_gain = clock->covariance / miss_variance;

    clock->newest_s += newest_gain * miss_s;
    clock->period_s = within(clock->period_s + period_gain * miss_s, clock->nominal_period_s,
                             MAX_ERROR * clock->nominal_period_s);
    clock->period_variance -= period_gain * clock->covariance;
    clock->covariance *= 1 - newest_gain;
    clock->newest_variance *= 1 - newest_gain;
}

bool sample_clock_observe(struct sample_clock *clock, size_t count, double from_s, double to_s)
{
    double samples = (double)count;
    double seen_s = (from_s + to_s - clock->period_s) / 2;
    /* The age is spread evenly. A delay in the transfer is more likely all on one side. */
    double seen_variance = square(clock->period_s) / 12 + square(to_s - from_s) / 4;

    if (!clock->locked) {
        lock(clock, samples, seen_s, seen_variance);
        return true;
    }
    predict(clock, samples);

    double miss_s = seen_s - clock->newest_s;
    double miss_variance = clock->newest_variance + seen_variance;

    if (fabs(miss_s) > SURPRISE_PERIODS * clock->period_s + SURPRISE_SIGMAS * sqrt(miss_variance)) {
        sample_clock_unlock(clock);
        return false;
    }
    correct(clock, miss_s, miss_variance);

    double behind_s = clock->newest_s - (clock->given_s + samples * clock->period_s);

    clock->step_s =
        clock->period_s + within(behind_s / SLEW_SAMPLES, 0, MAX_SLEW * clock->period_s);
    return true;
}

bool sample_clock_has_room(const struct sample_clock *clock, size_t count, double by_s)
{
    return clock->newest_s + ((double)count - SURPRISE_PERIODS) * clock->period_s <= by_s;
}

double sample_clock_next_s(struct sample_clock *clock)
{
    clock->given_s += clock->step_s;
    return clock->given_s;
}

double sample_clock_rate_hz(const struct sample_clock *clock)
{
    bool is_known = clock->period_variance < square(KNOWN_ERROR * clock->nominal_period_s);

    return is_known ? 1 / clock->period_s : NAN;
}
