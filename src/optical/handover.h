/* Watches the movement, runs the tracker when it is needed, and picks it or the beats. */
#pragma once

#include "base/reading.h"
#include "optical/motion_pulse.h"
#include "optical/optical_settings.h"
#include "optical/pulse.h"

/* It cannot be copied. */
struct handover {
    struct motion_stream light, acceleration;
    enum activity activity;
    bool is_stirring, is_jolted; /* in the latest second: at all, and briskly */
    bool is_moving;              /* for long enough to spoil the wave's window */
    double stirred_at_s, moved_at_s;

    struct motion_pulse tracker;
    double tracked_at_s;
    bool tracker_leads;
    double sure_bpm, sure_at_s; /* the latest trusted pulse, of either method */
};

bool handover_init(struct handover *handover);
void handover_free(struct handover *handover);

void handover_push_motion(struct handover *handover, const struct sample *acceleration);
/* Where light of that time is to go; NULL while there is no accelerometer. */
struct motion_stream *handover_light_stream(struct handover *handover, double time_s);

/* Call the first and then the second, once a second. */
void handover_watch(struct handover *handover, const struct motion_settings *settings,
                    double now_s);
/* `beats` is the beat detector's reading, however doubtful, and so may the result be. */
struct reading handover_choose(struct handover *handover, const struct optical_settings *settings,
                               struct reading beats, bool has_stopped, double now_s);
