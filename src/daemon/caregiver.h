/* What people ask of the sensing thread, over MQTT or at the bedside, and the bedside's lamp. */
#pragma once

#include "daemon/alarm_watch.h"
#include "daemon/sensing.h"

/* Set the first two, and leave the rest zero. */
struct caregiver {
    struct sensing_job *job;
    struct alarm_watch *alarms;
    bool has_chosen; /* which outweighs the settings */
    enum activity activity;
};

void caregiver_take_commands(struct caregiver *caregiver);
/* Call at each poll. */
void caregiver_serve_bedside(struct caregiver *caregiver);
/* Call with each second's vitals. */
void caregiver_note_activity(struct caregiver *caregiver, const struct vitals *vitals);
/* Call when the job has a new monitor. */
void caregiver_repeat_choice(const struct caregiver *caregiver);
