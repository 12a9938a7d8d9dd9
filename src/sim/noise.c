#include "sim/noise.h"

/* Of the sum of four evenly spread 16-bit numbers. */
#define SUM_MEAN 131070.0f
#define SUM_DEVIATION 37837.2f

/* SplitMix64 (Steele, Lea and Flood). */
uint64_t noise_bits(struct noise *noise)
{
    uint64_t bits = noise->state += UINT64_C(0x9e3779b97f4a7c15);

    bits = (bits ^ bits >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94d049bb133111eb);
    return bits ^ bits >> 31;
}

float noise_normal(struct noise *noise)
{
    uint64_t bits = noise_bits(noise);
    uint32_t sum = (bits & 0xffff) + (bits >> 16 & 0xffff) + (bits >> 32 & 0xffff) + (bits >> 48);

    return ((float)sum - SUM_MEAN) * (1 / SUM_DEVIATION);
}
