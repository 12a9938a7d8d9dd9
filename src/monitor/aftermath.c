#include "monitor/aftermath.h"

#include <math.h>
#include <stdio.h>

#define SAME_FALL_S 5
/* Someone who was helped to bed stays down for hours, so the reports thin out. */
#define REPORT_GROWTH 4

static void add_reading(struct mean *mean, const struct reading *reading)
{
    if (!reading_has_value(reading))
        return;
    mean->sum += reading->value;
    mean->count++;
}

static double value_of(const struct mean *mean)
{
    return mean->count > 0 ? mean->sum / mean->count : NAN;
}

bool aftermath_begin(struct aftermath *aftermath, const struct fall_settings *settings,
                     const struct fall *fall, struct events *events)
{
    struct event event = event_of(EVENT_FALL, NULL, NULL);

    if (aftermath->is_down && !aftermath->is_resumed && aftermath->down_s < SAME_FALL_S)
        return false;
    *aftermath = (struct aftermath){.is_down = true, .next_report_s = settings->still_down_s};
    snprintf(event.detail, sizeof event.detail, "an impact of %.1f g and a turn of %.0f degrees",
             fall->impact_g, fall->turn_deg);
    events_add(events, &event);
    return true;
}

void aftermath_resume(struct aftermath *aftermath, const struct fall_settings *settings)
{
    if (!aftermath->is_down)
        *aftermath = (struct aftermath){
            .is_down = true, .is_resumed = true, .next_report_s = settings->still_down_s};
}

static void report(const struct aftermath *aftermath, enum event_kind kind, const char *words,
                   struct events *events)
{
    struct event event = event_of(kind, NULL, NULL);

    snprintf(event.detail, sizeof event.detail, "%s %.0f s after %s", words, aftermath->down_s,
             aftermath->is_resumed ? "a restart that followed the fall" : "the fall");
    event.pulse_bpm = value_of(&aftermath->pulse);
    event.breathing_per_min = value_of(&aftermath->breathing);
    events_add(events, &event);
}

void aftermath_update(struct aftermath *aftermath, const struct fall_settings *settings,
                      const struct vitals *vitals, struct events *events)
{
    /* A sensor that is silent or not worn gives no tilt, and so never ends a fall. */
    double tilt_deg = reading_value_or_nan(&vitals->tilt);

    if (!aftermath->is_down)
        return;
    aftermath->down_s++;
    aftermath->upright_s = tilt_deg < settings->tilt_deg ? aftermath->upright_s + 1 : 0;
    add_reading(&aftermath->pulse, &vitals->pulse);
    add_reading(&aftermath->breathing, &vitals->breathing);
    if (aftermath->upright_s >= settings->up_again_s) {
        aftermath->is_down = false;
        report(aftermath, EVENT_UP_AGAIN, "upright", events);
    } else if (aftermath->down_s >= aftermath->next_report_s && aftermath->upright_s == 0) {
        aftermath->next_report_s *= REPORT_GROWTH;
        report(aftermath, EVENT_STILL_DOWN, isnan(tilt_deg) ? "not seen to rise" : "still down",
               events);
    }
}
