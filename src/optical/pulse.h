/* The pulse rate of the wave's window, for even and for uneven rhythms. */
#pragma once

#include "base/reading.h"
#include "optical/beats.h"
#include "optical/optical_settings.h"
#include "optical/period.h"

/* The confidence at which a rate has just passed the method's own tests. */
#define PULSE_TRUSTED 0.5

struct pulse_estimate {
    double bpm; /* NAN if there is not even a guess */
    double confidence;
    double perfusion_percent; /* NAN if unknown */
    enum reason doubt;        /* what keeps the confidence down, if it is too low */
    bool stopped;             /* there was a pulse, and the last seconds have no trace of it */
    struct beats beats;       /* those behind the rate */
};

/* All zeros is a fresh start. */
struct pulse_finder {
    struct period_finder period;
    /* The last trusted rate. It is easier to keep one than to find one. */
    double tracked_bpm, tracked_at_s, tracked_level;
    /* The even rate of a second ago, trusted or not, and the quality that it has gathered. */
    double candidate_bpm, evidence;
};

/* Call once a second, on a wave of 2 s or more. */
void pulse_estimate(struct pulse_finder *finder, const struct optical_settings *settings,
                    const struct wave *wave, struct pulse_estimate *estimate);
