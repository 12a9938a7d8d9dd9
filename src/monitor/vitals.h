/* What the monitor knows at the end of one second. */
#pragma once

#include <stdbool.h>

#include "base/activity.h"
#include "base/field.h"
#include "base/reading.h"

struct vitals {
    struct reading pulse;     /* beats a minute */
    struct reading spo2;      /* % */
    struct reading perfusion; /* % */
    struct reading breathing; /* breaths a minute */
    struct reading temp;      /* °C */
    bool spo2_calibrated;

    struct reading posture;    /* enum posture */
    struct reading side;       /* enum side, while lying */
    struct reading tilt;       /* degrees from upright */
    struct reading since_turn; /* seconds, while lying */
    struct reading heading;    /* degrees from magnetic north, while upright */
    struct reading worn;       /* 1 or 0 */
    bool has_turned;           /* so since_turn counts from a turn, not from the start */

    struct reading measured_activity; /* enum activity */
    enum activity chosen_activity;
    struct reading cadence; /* steps a minute */

    bool fall;    /* raised in this second */
    bool is_down; /* not seen upright since a fall */
};

/* The chosen activity, or else the measured one. */
struct reading vitals_activity_in_force(const struct vitals *vitals);
/* Appends the keys of `state` and the columns of `analyse`, but for the time. */
void vitals_describe(const struct vitals *vitals, struct fields *fields);
/* What a person must change to get a missing reading; NULL if nothing. */
const char *vitals_advice(const struct vitals *vitals);
