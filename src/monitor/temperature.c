#include "monitor/temperature.h"

#include <math.h>

/* A reading stands until the next one is this late. */
#define GRACE_S 3.0
/* What to expect until two readings have shown the rate, and the most that is ever waited. */
#define FIRST_INTERVAL_S 10.0
#define LONGEST_INTERVAL_S 900.0
/* One late reading may be an outage, so the expected interval grows only by steps. */
#define INTERVAL_GROWTH 4.0
/* Neither skin nor a room is outside these. */
#define LOWEST_C (-10.0)
#define HIGHEST_C 50.0

void temperature_push(struct temperature *temperature, const struct sample *sample)
{
    double longest_s =
        fmin(fmax(INTERVAL_GROWTH * temperature->interval_s, FIRST_INTERVAL_S), LONGEST_INTERVAL_S);

    temperature->interval_s = temperature->has_sample
                                  ? fmin(sample->time_s - temperature->time_s, longest_s)
                                  : FIRST_INTERVAL_S;
    temperature->has_sample = true;
    temperature->celsius = sample->value[0];
    temperature->time_s = sample->time_s;
}

struct reading temperature_reading(const struct temperature *temperature, double now_s)
{
    if (!temperature->has_sample)
        return reading_absent(REASON_NO_SENSOR);
    if (now_s - temperature->time_s > temperature->interval_s + GRACE_S)
        return reading_absent(REASON_NO_DATA);
    if (temperature->celsius < LOWEST_C || temperature->celsius > HIGHEST_C)
        return reading_absent(REASON_OUT_OF_RANGE);
    return reading_of(temperature->celsius, SOURCE_THERMOMETER, 1);
}
