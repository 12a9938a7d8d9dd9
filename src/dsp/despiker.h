/* Takes out spikes of one sample and leaves all else, steps too, as it is. It lags by a sample. */
#pragma once

#include <math.h>

#define DESPIKER_LIMIT_STEPS 6
#define DESPIKER_MEMORY_SAMPLES 50

struct despiker {
    float before, middle;
    float typical_step;
    int samples;
};

static inline struct despiker despiker_start(float first)
{
    return (struct despiker){.before = first, .middle = first};
}

/* Returns the sample before `next`, or the median of three if it lies many steps from that. */
static inline float despiker_step(struct despiker *despiker, float next)
{
    float low = despiker->before < next ? despiker->before : next;
    float high = despiker->before > next ? despiker->before : next;
    float output = despiker->middle;
    float median = output > low ? output : low;

    median = median < high ? median : high;
    if (fabsf(output - median) > DESPIKER_LIMIT_STEPS * despiker->typical_step)
        output = median;
    if (despiker->samples < DESPIKER_MEMORY_SAMPLES)
        despiker->samples++;
    despiker->typical_step += (fabsf(output - despiker->before) - despiker->typical_step) *
                              (1 / (float)despiker->samples);
    despiker->before = output;
    despiker->middle = next;
    return output;
}
