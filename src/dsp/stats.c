#include "dsp/stats.h"

#include <math.h>

/* Separate running sums let the compiler use vectors without leave to reorder additions. */
#define LANES 8

/* A second copy, chosen at start where the processor has AVX. Both give the very same sums. */
#if defined(__x86_64__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__)
#define WITH_WIDER_VECTORS __attribute__((target_clones("avx", "default")))
#else
#define WITH_WIDER_VECTORS
#endif

/* Hoare's selection: leaves nothing greater before `rank`, and nothing less after it. */
static void select_rank(double *values, ptrdiff_t count, ptrdiff_t rank)
{
    ptrdiff_t first = 0, last = count - 1;

    while (first < last) {
        double pivot = values[rank];
        ptrdiff_t up = first, down = last;

        while (up <= down) {
            while (values[up] < pivot)
                up++;
            while (values[down] > pivot)
                down--;
            if (up <= down) {
                double held = values[up];

                values[up++] = values[down];
                values[down--] = held;
            }
        }
        if (down < rank)
            first = up;
        if (rank < up)
            last = down;
    }
}

double stats_median(double *values, size_t count)
{
    size_t middle = count / 2;

    if (count == 0)
        return NAN;
    select_rank(values, (ptrdiff_t)count, (ptrdiff_t)middle);
    if (count % 2)
        return values[middle];

    double below = values[0];

    for (size_t i = 1; i < middle; i++)
        below = values[i] > below ? values[i] : below;
    return (below + values[middle]) / 2;
}

static inline void add_products(float sums[LANES], const float *a, const float *b)
{
    /* If this were unrolled, GCC would vectorise the caller's loop instead, and slowly. */
#pragma GCC unroll 1
    for (size_t lane = 0; lane < LANES; lane++)
        sums[lane] += a[lane] * b[lane];
}

WITH_WIDER_VECTORS float stats_dot(const float *a, const float *b, size_t count)
{
    float even[LANES] = {0}, odd[LANES] = {0}, sum = 0;
    size_t i = 0;

    /* Two sets, so that an addition need not wait for the one before it. */
    for (; i + LANES + LANES <= count; i += LANES + LANES) {
        add_products(even, a + i, b + i);
        add_products(odd, a + i + LANES, b + i + LANES);
    }
    if (i + LANES <= count) {
        add_products(even, a + i, b + i);
        i += LANES;
    }
    for (; i < count; i++)
        sum += a[i] * b[i];
    for (size_t lane = 0; lane < LANES / 2; lane++)
        sum += (even[lane] + odd[lane]) + (even[lane + LANES / 2] + odd[lane + LANES / 2]);
    return sum;
}

float stats_skewness(const float *values, size_t count)
{
    float squares = stats_dot(values, values, count), cubes = 0;

    if (squares <= 0)
        return 0;
    for (size_t i = 0; i < count; i++)
        cubes += values[i] * values[i] * values[i];
    return cubes / squares / sqrtf(squares / (float)count);
}
