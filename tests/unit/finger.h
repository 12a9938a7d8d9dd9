/* A made-up finger on the optical methods. Tests change its members between runs. */
#pragma once

#include "optical/optical.h"

struct finger {
    struct optical_settings settings; /* read at the first run */
    double rate_hz, jitter;           /* jitter: a share of the interval */
    double bpm, unevenness;           /* unevenness: the spread of intervals, as a share */
    double depth, ratio;              /* of the infrared pulse, and of the red one to it */
    double counts[LIGHT_CHANNELS];    /* NAN: absent */
    double noise_counts, ceiling_counts;
    double room_counts;  /* stray light, which flickers at a pulse's rate */
    double sway;         /* the level's random drift, as a share per square root of a second */
    unsigned next_flags; /* of the next sample only */
    bool is_silent;
    /* Shaking goes to an accelerometer at `motion_hz`, if that is not 0, and shows in the light. */
    double motion_hz, shake_g, shake_hz, shake_depth_per_g;
    double motion_lead_s; /* how far its samples run ahead of the light's */

    struct optical *optical;
    struct optical_readings readings; /* of the latest second */
    double time_s, beat_s, interval_s, drift, motion_s;
    int second, beats;
    unsigned short seed[3];
};

/* 72 bpm, R of 0.5, 100 Hz, the default settings. */
struct finger finger_healthy(void);
void finger_run(struct finger *finger, int seconds);
void finger_free(struct finger *finger);

/* Each runs on, and checks every second. */
void finger_expect_pulse(struct finger *finger, int seconds, double tolerance_bpm);
void finger_expect_nothing(struct finger *finger, int seconds, enum reason reason);
