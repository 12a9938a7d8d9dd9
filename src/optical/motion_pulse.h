/* The pulse of a wearer who moves: cancellation, comb, profile and history, joined in a tracker. */
#pragma once

#include "optical/motion_settings.h"
#include "optical/tracker.h"
#include "optical/trust.h"

struct motion_estimate {
    double bpm; /* NAN if there is not even a guess */
    double confidence;
};

struct motion_pulse {
    struct spectrum *spectrum;
    struct canceller memory;
    struct evidence evidence; /* behind the latest estimate */
    struct tracker tracker;
    struct trust trust;
    double usual_effort; /* over the last half minute, or NAN */
    enum activity activity;
    double activity_s; /* for which it has been tracked */
};

bool motion_pulse_init(struct motion_pulse *pulse);
void motion_pulse_free(struct motion_pulse *pulse);

/* Forgets the past. `bpm` is the rate of a moment ago, or NAN. */
void motion_pulse_start(struct motion_pulse *pulse, double bpm);
/* Call once a second after that. */
struct motion_estimate motion_pulse_update(struct motion_pulse *pulse,
                                           const struct motion_settings *settings,
                                           enum activity activity,
                                           const struct motion_window *window);
