/* Seeded noise that is the same on every machine, and cheap enough for every sample of a week. */
#pragma once

#include <stdint.h>

struct noise {
    uint64_t state; /* any value is a good seed */
};

uint64_t noise_bits(struct noise *noise);
/* Close to normal, with mean 0 and deviation 1; never beyond 3.5. */
float noise_normal(struct noise *noise);
