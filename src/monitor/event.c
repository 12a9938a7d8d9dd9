#include "monitor/event.h"

#include <assert.h>
#include <math.h>
#include <stdio.h>

static const char *const kind_names[] = {
    [EVENT_SENSOR_FAULT] = "sensor_fault",
    [EVENT_SENSOR_RECOVERED] = "sensor_recovered",
    [EVENT_STORE_FAULT] = "store_fault",
    [EVENT_STORE_RECOVERED] = "store_recovered",
    [EVENT_DATABASE_SET_ASIDE] = "database_set_aside",
    [EVENT_CLOCK_STEP] = "clock_step",
    [EVENT_FALL] = "fall",
    [EVENT_STILL_DOWN] = "still_down",
    [EVENT_UP_AGAIN] = "up_again",
    [EVENT_ALARM_RAISED] = "alarm_raised",
    [EVENT_ALARM_ACKNOWLEDGED] = "alarm_acknowledged",
    [EVENT_ALARM_REMINDER] = "alarm_reminder",
    [EVENT_ALARM_CLEARED] = "alarm_cleared",
};

void events_add(struct events *events, const struct event *event)
{
    assert(events->count < EVENTS_PER_SECOND);
    events->at[events->count++] = *event;
}

struct event event_of(enum event_kind kind, const char *subject, const char *detail)
{
    struct event event = {.kind = kind, .pulse_bpm = NAN, .breathing_per_min = NAN};

    snprintf(event.subject, sizeof event.subject, "%s", subject ? subject : "");
    snprintf(event.detail, sizeof event.detail, "%s", detail ? detail : "");
    return event;
}

void event_describe(const struct event *event, struct fields *fields)
{
    fields_add_text(fields, "kind", kind_names[event->kind]);
    fields_add_text(fields, "subject", *event->subject ? event->subject : NULL);
    fields_add_text(fields, "detail", *event->detail ? event->detail : NULL);
    fields_add_number(fields, "pulse", event->pulse_bpm, 1);
    fields_add_number(fields, "breathing", event->breathing_per_min, 1);
    fields_add_text(fields, "alarm_id", *event->alarm_id ? event->alarm_id : NULL);
}
