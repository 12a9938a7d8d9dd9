/* Upright or lying, on which side, and for how long. */
#pragma once

#include <stdbool.h>

#include "base/sample.h"

enum posture {
    POSTURE_UPRIGHT,
    POSTURE_LYING,
    POSTURES,
};

enum side {
    SIDE_BACK,
    SIDE_FRONT,
    SIDE_LEFT,
    SIDE_RIGHT,
    SIDES,
};

extern const char *const posture_names[POSTURES];
extern const char *const side_names[SIDES];

/* Each member is described in its row of config/keys_posture.c. */
struct posture_settings {
    double lying_deg;
    double turn_deg, turn_hold_s;
};

/* Ready when zeroed. */
struct posture_tracker {
    bool has_started, has_turned;
    enum posture posture;
    enum side side;
    double settled_g[AXES]; /* gravity since the last turn */
    double turned_s;
    int seconds_away; /* from that direction */
};

/* Call for each second that has a direction of gravity. */
void posture_update(struct posture_tracker *tracker, const struct posture_settings *settings,
                    const double gravity_g[AXES], double now_s);
/* The side that would be down. */
enum side posture_side_of(const double gravity_g[AXES]);
