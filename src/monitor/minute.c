#include "monitor/minute.h"

void minute_describe(const struct minute *minute, struct fields *fields)
{
    fields_add_number(fields, "seconds", minute->seconds, 0);
    fields_add_number(fields, "zcm", minute->zcm, 0);
    fields_add_number(fields, "position_x", minute->position_x_deg, 0);
    fields_add_number(fields, "temp", minute->temp_c, 2);
    fields_add_number(fields, "pulse", minute->pulse_bpm, 1);
    fields_add_number(fields, "spo2", minute->spo2_percent, 1);
    fields_add_number(fields, "breathing", minute->breathing_per_min, 1);
}
