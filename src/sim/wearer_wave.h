/* Rhythms and their shapes, for the synthetic wearer. */
#pragma once

#include <math.h>
#include <stdint.h>

#define WAVE_POINTS 256

/* Something periodic whose rate can change without a jump in its phase. */
struct cycle {
    double since_s, turns_then, rate_hz;
    double slope_hz_per_s, ramp_s; /* the rate climbs so for this long */
};

/* One turn, and its first point again. */
struct shape {
    float at[WAVE_POINTS + 1];
};

static inline double cycle_ramped_s(const struct cycle *cycle, double time_s)
{
    return time_s - cycle->since_s < cycle->ramp_s ? time_s - cycle->since_s : cycle->ramp_s;
}

static inline double cycle_rate_hz(const struct cycle *cycle, double time_s)
{
    return cycle->rate_hz + cycle->slope_hz_per_s * cycle_ramped_s(cycle, time_s);
}

static inline double cycle_turns(const struct cycle *cycle, double time_s)
{
    double elapsed_s = time_s - cycle->since_s;
    double ramped_s = cycle_ramped_s(cycle, time_s);

    return cycle->turns_then + elapsed_s * cycle->rate_hz +
           cycle->slope_hz_per_s * ramped_s * (elapsed_s - ramped_s / 2);
}

static inline void cycle_retune(struct cycle *cycle, double rate_hz, double time_s)
{
    *cycle = (struct cycle){
        .since_s = time_s, .turns_then = cycle_turns(cycle, time_s), .rate_hz = rate_hz};
}

static inline float shape_at(const struct shape *shape, double turns)
{
    /* Whole turns are added so that the cast rounds down for a phase just under zero too. */
    const double lead_turns = 16;
    double position = (turns + lead_turns) * WAVE_POINTS;
    int64_t whole = (int64_t)position;
    const float *point = &shape->at[whole & (WAVE_POINTS - 1)];

    return point[0] + (float)(position - (double)whole) * (point[1] - point[0]);
}
