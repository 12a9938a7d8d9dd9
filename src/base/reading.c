#include "base/reading.h"

#include <math.h>
#include <stddef.h>

struct reading reading_of(double value, enum reading_source source, double confidence)
{
    if (!isfinite(value))
        return reading_absent(REASON_OUT_OF_RANGE);
    return (struct reading){
        .reason = REASON_NONE, .source = source, .value = value, .confidence = confidence};
}

struct reading reading_absent(enum reason reason)
{
    return (struct reading){.reason = reason, .value = NAN};
}

bool reading_has_value(const struct reading *reading)
{
    return reading->reason == REASON_NONE;
}

double reading_value_or_nan(const struct reading *reading)
{
    return reading_has_value(reading) ? reading->value : NAN;
}

struct reading reading_hold(struct held *held, struct reading fresh, bool may_pass, double hold_s,
                            double now_s)
{
    if (!may_pass || !reading_has_value(&held->reading) || now_s - held->since_s > hold_s)
        *held = (struct held){fresh, now_s};
    return held->reading;
}

const char *reading_word(const struct reading *reading, const char *const *words)
{
    return reading_has_value(reading) ? words[(int)reading->value] : NULL;
}

const char *reason_name(enum reason reason)
{
    static const char *const names[] = {
        [REASON_NO_SENSOR] = "no_sensor",
        [REASON_NO_DATA] = "no_data",
        [REASON_SENSOR_FAULT] = "sensor_fault",
        [REASON_SETTLING] = "settling",
        [REASON_NO_FINGER] = "no_finger",
        [REASON_LOOSE] = "loose",
        [REASON_CLIPPED] = "clipped",
        [REASON_NOISY] = "noisy",
        [REASON_NO_PULSE] = "no_pulse",
        [REASON_MOTION] = "motion",
        [REASON_NEEDS_RED_AND_IR] = "needs_red_and_ir",
        [REASON_SWAPPED_LEDS] = "swapped_leds",
        [REASON_BELOW_RANGE] = "below_range",
        [REASON_OUT_OF_RANGE] = "out_of_range",
        [REASON_LOW_RATE] = "low_rate",
        [REASON_NO_BREATH] = "no_breath",
        [REASON_NOT_WORN] = "not_worn",
        [REASON_NOT_UPRIGHT] = "not_upright",
        [REASON_NOT_LYING] = "not_lying",
        [REASON_NONE] = NULL,
    };

    return names[reason];
}

const char *reading_source_name(enum reading_source source)
{
    static const char *const names[] = {
        [SOURCE_NONE] = NULL,
        [SOURCE_OPTICAL] = "optical",
        [SOURCE_OPTICAL_MOTION] = "optical_motion",
        [SOURCE_CHEST] = "chest",
        [SOURCE_CHEST2] = "chest2",
        [SOURCE_WRIST] = "wrist",
        [SOURCE_THERMOMETER] = "thermometer",
    };

    return names[source];
}
