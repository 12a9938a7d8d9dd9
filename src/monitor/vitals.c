#include "monitor/vitals.h"

#include <math.h>

static void add_number(struct fields *fields, const char *name, const char *reason_key,
                       const struct reading *reading, int decimals)
{
    fields_add_number(fields, name, reading_value_or_nan(reading), decimals);
    fields_add_text(fields, reason_key, reason_name(reading->reason));
}

void vitals_describe(const struct vitals *vitals, struct fields *fields)
{
    const struct reading *pulse = &vitals->pulse;

    add_number(fields, "pulse", "pulse_reason", pulse, 1);
    fields_add_text(fields, "pulse_source", reading_source_name(pulse->source));
    fields_add_number(fields, "pulse_confidence",
                      reading_has_value(pulse) ? pulse->confidence : NAN, 2);
    add_number(fields, "spo2", "spo2_reason", &vitals->spo2, 1);
    fields_add_flag(fields, "spo2_calibrated", vitals->spo2_calibrated);
    add_number(fields, "perfusion", "perfusion_reason", &vitals->perfusion, 2);
    add_number(fields, "breathing", "breathing_reason", &vitals->breathing, 1);
    add_number(fields, "temp", "temp_reason", &vitals->temp, 2);
    add_number(fields, "posture", "posture_reason", &vitals->posture, 0);
    add_number(fields, "activity", "activity_reason", &vitals->activity, 0);
    fields_add_flag(fields, "fall", vitals->fall);
}

const char *vitals_advice(const struct vitals *vitals)
{
    if (vitals->spo2.reason == REASON_SWAPPED_LEDS)
        return "red and infrared look swapped, as on many cheap boards, so there is no SpO2: "
               "change swap_leds in [optical]";
    return NULL;
}
