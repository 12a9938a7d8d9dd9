/* Raises, holds and clears alarms. Pure, like the monitor; each change is an event. */
#pragma once

#include "monitor/alarm_rules.h"
#include "monitor/event.h"

#define ALARM_TEXT_SIZE 96
#define ACKNOWLEDGE_ALL "all"

struct alarm {
    char id[EVENT_ALARM_ID_SIZE];
    enum alarm_kind kind;
    enum alarm_priority priority;
    char subject[EVENT_SUBJECT_SIZE]; /* the sensor or reading, for kinds that have several */
    char text[ALARM_TEXT_SIZE];       /* for a caregiver */
    int64_t since_unix_s;
    double value; /* when it was raised; NAN if it is not about a number */
    bool is_acknowledged;
};

/* The most urgent first. */
struct alarm_list {
    size_t count;
    struct alarm at[ALARM_SLOTS];
};

/* Ready when zeroed. */
struct alarms {
    struct alarm_state {
        bool is_raised;
        bool is_dismissed; /* still_down, until the next fall */
        bool is_restored;  /* another run dated it */
        double bad_s, good_s, unknown_s, acknowledged_s;
        struct alarm alarm;
    } slots[ALARM_SLOTS];
    double clear_debt_s[ALARM_SLOTS]; /* grows each time that it clears, and runs down */
    bool has_moved;
    double rested_s;
    unsigned raised_count; /* keeps ids apart when the clock repeats itself */
};

/* Call once a second. These two return whether the list changed. Events lack their time. */
bool alarms_update(struct alarms *alarms, const struct alarm_settings *settings,
                   const struct alarm_inputs *inputs, struct events *events);
/* `id` may be ACKNOWLEDGE_ALL. `by` says through what: "MQTT", "the button". */
bool alarms_acknowledge(struct alarms *alarms, const char *id, const char *by,
                        struct events *events);
/*
 * Takes back an alarm of an earlier run, unless its like is raised already. Returns false if no
 * rule has its kind and subject.
 */
bool alarms_restore(struct alarms *alarms, const struct alarm *alarm);
/* Moves the start of those that this run raised. Returns whether there were any. */
bool alarms_redate(struct alarms *alarms, int64_t shift_s);

void alarms_list(const struct alarms *alarms, struct alarm_list *list);
/* Appends the keys of an entry in `alarms`, but for `since`. They point into the alarm. */
void alarm_describe(const struct alarm *alarm, struct fields *fields);
