/* Runs the alarm rules on the sensing thread, and passes on what they change. */
#pragma once

#include "daemon/delivery.h"

/* Set the first two, and leave the rest zero. */
struct alarm_watch {
    struct delivery *delivery;
    const struct alarm_settings *settings;
    struct alarms alarms;
    struct alarm_list list; /* as last posted */
    bool is_restored;
    bool must_resume_fall; /* until the monitor has been told */
    bool help_is_called;   /* until the next second */
};

/* Takes back the last run's alarms, if the store has read them by now. */
void alarm_watch_restore(struct alarm_watch *watch);
/* Adds its events to the monitor's of that second, and posts them all. */
void alarm_watch_second(struct alarm_watch *watch, int64_t unix_s, const struct vitals *vitals,
                        const struct sensing_health *health, struct events *events);
/* Returns false if no alarm that awaited it has that id. */
bool alarm_watch_acknowledge(struct alarm_watch *watch, const char *id, const char *by);
/* The clock that dated this run's alarms has been corrected by that much. */
void alarm_watch_redate(struct alarm_watch *watch, int64_t shift_s);
