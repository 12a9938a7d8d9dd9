#include "mqtt/backoff.h"

#include <math.h>
#include <stdint.h>
#include <sys/random.h>

#define FIRST_PAUSE_S 0.5
#define JITTER_SHARE 0.25

double backoff_next_s(struct backoff *backoff, double max_s)
{
    uint8_t chance;

    if (getrandom(&chance, sizeof chance, GRND_NONBLOCK) != sizeof chance)
        chance = 0;
    backoff->pause_s = fmin(fmax(2 * backoff->pause_s, FIRST_PAUSE_S), max_s);
    return backoff->pause_s * (1 - JITTER_SHARE * chance / UINT8_MAX);
}

void backoff_reset(struct backoff *backoff)
{
    backoff->pause_s = 0;
}
