#include "optical/trust.h"

#include <math.h>

#include "optical/rate_score.h"

/* A logistic regression, of right rates against wrong ones and light with no pulse in it. */
#define WINDOW_CONTRAST_WEIGHT 1.7
#define MEMORY_CONTRAST_WEIGHT 0.2
#define CERTAINTY_WEIGHT 1.7
#define OVERTONE_WEIGHT 1.0
#define ON_TOOTH_WEIGHT 1.8
#define NEEDED 6.2
/* One very clear second must not vouch for many. */
#define MOST_SUPPORT 7
#define LEAST_DOUBT 0.01

/* A peak is set against the higher of its two sides, so that a slope of noise is none. */
#define SIDE_NEAR_BPM 10
#define SIDE_FAR_BPM 30
#define CONTRAST_FLOOR 0.1

#define LASTING_S 20
#define RECENT_S 4
/* A short spell may be this much worse than a long one before it ends the trust. */
#define RECENT_ALLOWANCE 3
/* A first window counts for little; a rate from the beats for more. */
#define UNKNOWN_S 1.5
#define UNKNOWN_SUPPORT (-2)
#define KNOWN_S 6
#define KNOWN_SUPPORT 3

#define JUMP_BPM 15
#define ON_TOOTH 0.5
/* A peak of which cancelling leaves less than this share is what remains of the movement. */
#define LEFTOVER_SHARE 0.005

struct trust trust_start(double bpm)
{
    if (isnan(bpm))
        return (struct trust){UNKNOWN_SUPPORT, UNKNOWN_SUPPORT, UNKNOWN_S, NAN};
    return (struct trust){KNOWN_SUPPORT, KNOWN_SUPPORT, KNOWN_S, bpm};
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

static double support_of(const struct evidence *evidence, double bpm, double certainty)
{
    int bin = (int)lround(bpm) - SLOWEST_BPM;

    if (evidence->memory_residual[bin] * evidence->unexplained_share <
        LEFTOVER_SHARE * evidence->raw[bin])
        return -NEEDED;
    return fmin(WINDOW_CONTRAST_WEIGHT * contrast(evidence->window_residual, bin) +
                    MEMORY_CONTRAST_WEIGHT * contrast(evidence->memory_residual, bin) -
                    CERTAINTY_WEIGHT * log(1 + LEAST_DOUBT - certainty) +
                    OVERTONE_WEIGHT * log(evidence->overtone[bin] + OVERTONE_FLOOR) +
                    ON_TOOTH_WEIGHT * likeness_to_movement(evidence, bpm) - NEEDED,
                MOST_SUPPORT);
}

double trust_update(struct trust *trust, const struct evidence *evidence, double bpm,
                    double certainty)
{
    double support = support_of(evidence, bpm, certainty);

    if (fabs(bpm - trust->bpm) > JUMP_BPM)
        *trust = trust_start(NAN);
    /* A rate may be followed onto a rhythm of the movement, but never be found there. */
    if (trust->lasting < 0 && likeness_to_movement(evidence, bpm) > ON_TOOTH)
        support = fmin(support, trust->lasting);
    trust->bpm = bpm;
    trust->seconds = fmin(trust->seconds + 1, LASTING_S);
    trust->lasting += (support - trust->lasting) / trust->seconds;
    trust->recent += (support - trust->recent) / fmin(trust->seconds, RECENT_S);
    return 1 / (1 + exp(-fmin(trust->lasting, trust->recent + RECENT_ALLOWANCE)));
}
