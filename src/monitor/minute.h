/* A minute's row. A number that was not measured is NAN. */
#pragma once

#include <stdint.h>

#include "base/field.h"

/* With fewer seconds of movement a minute has no ZCM: a few counts would pass for rest. */
#define MINUTE_LEAST_ZCM_S 30
#define LOW_SPO2_PERCENT 90

struct minute {
    int64_t unix_s; /* its start */
    int seconds;    /* how many of its seconds had samples: under 60 for a part minute */
    double zcm;
    double position_x_deg;
    double temp_c;
    double pulse_bpm;
    double spo2_percent;
    double breathing_per_min;
    double spo2_lowest_percent;
    double spo2_s, spo2_low_s; /* seconds with an SpO2, and of those under 90% */
    double spo2_dips;          /* falls of 3 points that began in it */
    double steps;
    double since_turn_s, heading_deg; /* in its last second */
    double worn;                      /* 1 or 0 if the sensors could tell */
    /* What held for most of it; NULL if nothing did. These are static texts. */
    const char *posture, *side, *activity, *pulse_source;
};

/* A whole minute in which nothing was measured. */
struct minute minute_empty(int64_t unix_s);
/* Appends the columns of the `minutes` table, but for the time. */
void minute_describe(const struct minute *minute, struct fields *fields);
