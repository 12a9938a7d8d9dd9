/* Something that happened, to be stored and published. */
#pragma once

#include <stdint.h>

#include "base/field.h"
#include "base/health.h"

#define EVENT_SUBJECT_SIZE 48
#define EVENT_ALARM_ID_SIZE 56

enum event_kind {
    EVENT_SENSOR_FAULT, /* the subject is the sensor */
    EVENT_SENSOR_RECOVERED,
    EVENT_STORE_FAULT,
    EVENT_STORE_RECOVERED,
    EVENT_DATABASE_SET_ASIDE,
    EVENT_CLOCK_STEP,
    EVENT_FALL,
    EVENT_STILL_DOWN,
    EVENT_UP_AGAIN,
    EVENT_ALARM_RAISED, /* the subject of these four is the alarm's kind */
    EVENT_ALARM_ACKNOWLEDGED,
    EVENT_ALARM_REMINDER,
    EVENT_ALARM_CLEARED,
};

struct event {
    int64_t unix_s;
    enum event_kind kind;
    char subject[EVENT_SUBJECT_SIZE];    /* what it is about; may be empty */
    char detail[SENSOR_DETAIL_SIZE];     /* in words; may be empty */
    char alarm_id[EVENT_ALARM_ID_SIZE];  /* may be empty */
    double pulse_bpm, breathing_per_min; /* since a fall; else NAN */
};

#define EVENTS_PER_SECOND 32

/* Those of one second. */
struct events {
    size_t count, taken;
    struct event at[EVENTS_PER_SECOND];
};

void events_add(struct events *events, const struct event *event);

/* All but the time. Either text may be NULL. */
struct event event_of(enum event_kind kind, const char *subject, const char *detail);
/* Appends the columns of the `events` table, but for the time. They point into the event. */
void event_describe(const struct event *event, struct fields *fields);
