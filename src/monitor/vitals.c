#include "monitor/vitals.h"

#include <math.h>

#include "motion/posture.h"

static void add_number(struct fields *fields, const char *name, const char *reason_key,
                       const struct reading *reading, int decimals)
{
    fields_add_number(fields, name, reading_value_or_nan(reading), decimals);
    fields_add_text(fields, reason_key, reason_name(reading->reason));
}

static void add_word(struct fields *fields, const char *name, const char *reason_key,
                     const struct reading *reading, const char *const *words)
{
    fields_add_text(fields, name, reading_word(reading, words));
    fields_add_text(fields, reason_key, reason_name(reading->reason));
}

struct reading vitals_activity_in_force(const struct vitals *vitals)
{
    if (vitals->chosen_activity == ACTIVITY_AUTO)
        return vitals->measured_activity;
    return reading_of(vitals->chosen_activity, SOURCE_NONE, 1);
}

static void describe_body(const struct vitals *vitals, struct fields *fields)
{
    struct reading activity = vitals_activity_in_force(vitals);

    add_word(fields, "posture", "posture_reason", &vitals->posture, posture_names);
    fields_add_text(fields, "side", reading_word(&vitals->side, side_names));
    fields_add_number(fields, "tilt", reading_value_or_nan(&vitals->tilt), 0);
    fields_add_number(fields, "since_turn", reading_value_or_nan(&vitals->since_turn), 0);
    add_number(fields, "heading", "heading_reason", &vitals->heading, 0);
    add_word(fields, "activity", "activity_reason", &activity, activity_names);
    fields_add_text(fields, "activity_choice", activity_names[vitals->chosen_activity]);
    fields_add_text(fields, "activity_measured",
                    reading_word(&vitals->measured_activity, activity_names));
    add_number(fields, "cadence", "cadence_reason", &vitals->cadence, 0);
    fields_add_maybe(fields, "worn", reading_value_or_nan(&vitals->worn));
    fields_add_flag(fields, "fall", vitals->fall);
    fields_add_flag(fields, "down", vitals->is_down);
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
    fields_add_text(fields, "breathing_source", reading_source_name(vitals->breathing.source));
    add_number(fields, "temp", "temp_reason", &vitals->temp, 2);
    describe_body(vitals, fields);
}

const char *vitals_advice(const struct vitals *vitals)
{
    if (vitals->spo2.reason == REASON_SWAPPED_LEDS)
        return "red and infrared look swapped, as on many cheap boards, so there is no SpO2: "
               "change swap_leds in [optical]";
    return NULL;
}
