#include "motion/posture.h"

#include <string.h>

#include "motion/gravity.h"

/* Keep someone who rests on a limit from flickering across it. */
#define POSTURE_HYSTERESIS_DEG 3.0
#define SIDE_HYSTERESIS_G 0.1

const char *const posture_names[POSTURES] = {"upright", "lying"};
const char *const side_names[SIDES] = {"back", "front", "left", "right"};

/* A sensor at rest reads upward, so this is how far that side points down. */
static double downward_g(enum side side, const double gravity_g[AXES])
{
    double along_g = gravity_g[side == SIDE_BACK || side == SIDE_FRONT ? AXIS_X : AXIS_Y];

    return side == SIDE_BACK || side == SIDE_LEFT ? along_g : -along_g;
}

enum side posture_side_of(const double gravity_g[AXES])
{
    enum side lowest = SIDE_BACK;

    for (enum side side = 0; side < SIDES; side++) {
        if (downward_g(side, gravity_g) > downward_g(lowest, gravity_g))
            lowest = side;
    }
    return lowest;
}

/* Only a new position that is kept relieves the skin, so a brief one is no turn. */
static void follow_turns(struct posture_tracker *tracker, const struct posture_settings *settings,
                         const double gravity_g[AXES], double now_s)
{
    bool is_away = gravity_angle_deg(tracker->settled_g, gravity_g) >= settings->turn_deg;

    tracker->seconds_away = is_away ? tracker->seconds_away + 1 : 0;
    if (!tracker->has_started || tracker->seconds_away >= settings->turn_hold_s) {
        memcpy(tracker->settled_g, gravity_g, sizeof tracker->settled_g);
        tracker->turned_s = now_s - tracker->seconds_away;
        tracker->seconds_away = 0;
        tracker->has_turned = tracker->has_started;
    }
    /* Time spent up is not time spent lying. */
    if (tracker->posture == POSTURE_UPRIGHT &&
        gravity_tilt_deg(tracker->settled_g) <= settings->lying_deg)
        tracker->turned_s = now_s;
}

void posture_update(struct posture_tracker *tracker, const struct posture_settings *settings,
                    const double gravity_g[AXES], double now_s)
{
    bool was_lying = tracker->posture == POSTURE_LYING;
    double limit_deg = settings->lying_deg - (was_lying ? POSTURE_HYSTERESIS_DEG : 0);
    enum side side = posture_side_of(gravity_g);

    tracker->posture = gravity_tilt_deg(gravity_g) > limit_deg ? POSTURE_LYING : POSTURE_UPRIGHT;
    if (!was_lying ||
        downward_g(side, gravity_g) > downward_g(tracker->side, gravity_g) + SIDE_HYSTERESIS_G)
        tracker->side = side;
    follow_turns(tracker, settings, gravity_g, now_s);
    tracker->has_started = true;
}
