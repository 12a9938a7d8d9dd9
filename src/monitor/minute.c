#include "monitor/minute.h"

#include <math.h>

#include "base/macros.h"

struct minute minute_empty(int64_t unix_s)
{
    return (struct minute){
        .unix_s = unix_s,
        .seconds = SECONDS_PER_MINUTE,
        .zcm = NAN,
        .position_x_deg = NAN,
        .temp_c = NAN,
        .pulse_bpm = NAN,
        .spo2_percent = NAN,
        .breathing_per_min = NAN,
        .spo2_lowest_percent = NAN,
        .spo2_s = NAN,
        .spo2_low_s = NAN,
        .spo2_dips = NAN,
        .steps = NAN,
        .since_turn_s = NAN,
        .heading_deg = NAN,
        .worn = NAN,
    };
}

void minute_describe(const struct minute *minute, struct fields *fields)
{
    fields_add_number(fields, "seconds", minute->seconds, 0);
    fields_add_number(fields, "zcm", minute->zcm, 0);
    fields_add_number(fields, "position_x", minute->position_x_deg, 0);
    fields_add_number(fields, "temp", minute->temp_c, 2);
    fields_add_number(fields, "pulse", minute->pulse_bpm, 1);
    fields_add_number(fields, "spo2", minute->spo2_percent, 1);
    fields_add_number(fields, "breathing", minute->breathing_per_min, 1);
    fields_add_number(fields, "spo2_lowest", minute->spo2_lowest_percent, 0);
    fields_add_number(fields, "spo2_seconds", minute->spo2_s, 0);
    fields_add_number(fields, "spo2_low_seconds", minute->spo2_low_s, 0);
    fields_add_number(fields, "spo2_dips", minute->spo2_dips, 0);
    fields_add_number(fields, "steps", minute->steps, 0);
    fields_add_number(fields, "since_turn", minute->since_turn_s, 0);
    fields_add_number(fields, "heading", minute->heading_deg, 0);
    fields_add_number(fields, "worn", minute->worn, 0);
    fields_add_text(fields, "posture", minute->posture);
    fields_add_text(fields, "side", minute->side);
    fields_add_text(fields, "activity", minute->activity);
    fields_add_text(fields, "pulse_source", minute->pulse_source);
}
