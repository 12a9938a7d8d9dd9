/* A made-up chest under an ADXL345 and a magnetometer. Tests change its members between runs. */
#pragma once

#include "motion/chest.h"

struct torso {
    double rate_hz;
    double up[AXES];        /* what the accelerometer reads at rest */
    double turn_axis[AXES]; /* about which breathing turns the sensor */
    double bpm, beat_g;
    double breaths_per_min, breath_rad;
    double shake_hz, shake_g; /* an even tremor, or a machine */
    double steps_per_min, step_g;
    double noise_g;
    bool has_field, is_silent;
    unsigned next_flags; /* of the next sample only */

    struct chest *chest;
    struct chest_readings readings; /* of the latest second */
    double time_s, field_time_s, beat_phase, breath_phase;
    int second;
    unsigned short seed[3];
};

/* On the back, 72 bpm, 15 breaths a minute, 100 Hz, the default settings. */
struct torso torso_resting(void);
/* The same sensor on a table. */
struct torso torso_lifeless(void);
void torso_run(struct torso *torso, int seconds);
void torso_free(struct torso *torso);
