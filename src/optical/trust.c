#include "optical/trust.h"

#include <math.h>
#include <stdlib.h>

#include "optical/rate_score.h"

/* A logistic regression, of right rates against wrong ones and light with no pulse in it. */
#define CONTRAST_WEIGHT 2.1
#define CERTAINTY_WEIGHT 1.5
#define OVERTONE_WEIGHT 0.8
#define ON_TOOTH_WEIGHT 3.1
#define NEEDED 6.5
/* One very clear second must not vouch for many. */
#define MOST_SUPPORT 7
#define LEAST_DOUBT 0.01

/* A peak is set against the higher of its two sides, so that a slope of noise is none. */
#define SIDE_NEAR_BPM 10
#define SIDE_FAR_BPM 30
#define CONTRAST_FLOOR 0.1
/* Drift of the light makes a hump at the slowest rates, so more is asked of those. */
#define SLOW_BPM 60
#define NEEDED_PER_SLOWER_BPM 0.2

#define LASTING_S 20
#define RECENT_S 4
/* A short spell may be this much worse than a long one before it ends the trust. */
#define RECENT_ALLOWANCE 2
/* A first window counts for little; a rate from the beats for more. */
#define UNKNOWN_S 1.5
#define UNKNOWN_SUPPORT (-2)
#define KNOWN_S 6
#define KNOWN_SUPPORT 3

/* After a jump the rate is another one, which has to earn its own trust. */
#define JUMP_BPM 15
#define JUMP_ONTO_TOOTH_BPM 4
#define ON_TOOTH 0.5

/* A peak of which cancelling leaves less than this share is what remains of the movement, ... */
#define LEFTOVER_SHARE 0.005
/* ... or a pulse that is crossing the step rate, if the light holds anything else at all. */
#define CROSSING_SUPPORT (-2)
#define NOTHING_LEFT_SHARE 0.0007
/* Breathing puts weak side bands about a pulse, which are left when that has been cancelled. */
#define SIDE_BAND_SHARE 0.025
#define SIDE_BAND_BPM 24
#define NEW_GAIT_SHARE 0.02
/* While the window holds two gaits, neither stands out as the movement. */
#define CLEAR_S 4
#define WAITING_SUPPORT (-0.1)

struct trust trust_start(double bpm)
{
    if (isnan(bpm))
        return (struct trust){UNKNOWN_SUPPORT, UNKNOWN_SUPPORT, UNKNOWN_S, NAN, CLEAR_S};
    return (struct trust){KNOWN_SUPPORT, KNOWN_SUPPORT, KNOWN_S, bpm, CLEAR_S};
}

static int bin_of(double bpm)
{
    return (int)lround(bpm) - SLOWEST_BPM;
}

static double side_power(const float *power, int bin, int direction)
{
    double sum = 0;

    for (int distance = SIDE_NEAR_BPM; distance <= SIDE_FAR_BPM; distance++) {
        int at = bin + direction * distance;

        /* Past an end, the other side has to serve. */
        sum += power[at >= 0 && at < RATE_BINS ? at : bin - direction * distance];
    }
    return sum / (SIDE_FAR_BPM - SIDE_NEAR_BPM + 1);
}

static double contrast(const float *power, int bin)
{
    double sides = fmax(side_power(power, bin, -1), side_power(power, bin, 1));

    return log((power[bin] + CONTRAST_FLOOR) / (sides + CONTRAST_FLOOR));
}

/* The power that cancelling leaves at that rate, on the scale of the raw spectrum. */
static double power_left(const struct evidence *evidence, double bpm)
{
    return evidence->memory_residual[bin_of(bpm)] * evidence->memory_left;
}

static bool is_on_tooth(const struct evidence *evidence, double bpm)
{
    return likeness_to_movement(evidence, bpm) > ON_TOOTH;
}

static bool is_on_step(const struct evidence *evidence, double bpm)
{
    return is_on_tooth(evidence, bpm) && lround(bpm / evidence->stride_bpm) == 2;
}

static double support_of(const struct evidence *evidence, double bpm, double certainty)
{
    int bin = bin_of(bpm);

    if (evidence->window_left < NOTHING_LEFT_SHARE)
        return -NEEDED;
    if (power_left(evidence, bpm) < LEFTOVER_SHARE * evidence->raw[bin])
        return is_on_step(evidence, bpm) ? CROSSING_SUPPORT : -NEEDED;

    double shown = CONTRAST_WEIGHT * contrast(evidence->window_residual, bin) -
                   CERTAINTY_WEIGHT * log(1 + LEAST_DOUBT - certainty) +
                   OVERTONE_WEIGHT * contrast(evidence->overtone, bin) +
                   ON_TOOTH_WEIGHT * likeness_to_movement(evidence, bpm);

    return fmin(shown - NEEDED - NEEDED_PER_SLOWER_BPM * fmax(SLOW_BPM - bpm, 0), MOST_SUPPORT);
}

/* A rate may be followed to where movement can imitate it, but never be found there. */
static bool is_suspect(const struct evidence *evidence, double bpm)
{
    double left = power_left(evidence, bpm);
    int bin = bin_of(bpm);

    /* As a gait changes the memory is out of date, and only the window's fit knows the steps. */
    if (evidence->window_residual[bin] * evidence->window_left <
        NEW_GAIT_SHARE * evidence->raw[bin])
        return true;
    for (int i = 0; i < RATE_BINS; i++)
        if (abs(i - bin) <= SIDE_BAND_BPM && left < SIDE_BAND_SHARE * evidence->raw[i])
            return true;
    return is_on_tooth(evidence, bpm);
}

static double log_odds(const struct trust *trust)
{
    return fmin(trust->lasting, trust->recent + RECENT_ALLOWANCE);
}

double trust_update(struct trust *trust, const struct evidence *evidence, double bpm,
                    double certainty)
{
    double support = support_of(evidence, bpm, certainty);

    if (fabs(bpm - trust->bpm) > (is_on_tooth(evidence, bpm) ? JUMP_ONTO_TOOTH_BPM : JUMP_BPM))
        *trust = (struct trust){UNKNOWN_SUPPORT, UNKNOWN_SUPPORT, UNKNOWN_S, bpm, 0};
    trust->clear_s = is_suspect(evidence, bpm) ? 0 : trust->clear_s + 1;

    bool must_wait = log_odds(trust) < 0 && trust->clear_s < CLEAR_S;

    trust->bpm = bpm;
    trust->seconds = fmin(trust->seconds + 1, LASTING_S);
    trust->lasting += (support - trust->lasting) / trust->seconds;
    trust->recent += (support - trust->recent) / fmin(trust->seconds, RECENT_S);
    if (must_wait)
        trust->lasting = fmin(trust->lasting, WAITING_SUPPORT);
    return 1 / (1 + exp(-log_odds(trust)));
}
