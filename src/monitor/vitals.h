/* What the monitor knows at the end of one second. */
#pragma once

#include <stdbool.h>

#include "base/field.h"
#include "base/reading.h"

struct vitals {
    struct reading pulse;     /* beats a minute */
    struct reading spo2;      /* % */
    struct reading perfusion; /* % */
    struct reading breathing; /* breaths a minute */
    struct reading temp;      /* °C */
    struct reading posture;
    struct reading activity;
    bool spo2_calibrated;
    bool fall; /* raised in this second */
};

/* Appends the keys of `state` and the columns of `analyse`, but for the time. */
void vitals_describe(const struct vitals *vitals, struct fields *fields);
/* What a person must change to get a missing reading; NULL if nothing. */
const char *vitals_advice(const struct vitals *vitals);
