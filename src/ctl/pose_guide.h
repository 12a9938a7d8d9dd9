/* Asks for poses, and waits until the three-axis sensors are still in them. */
#pragma once

#include "ctl/live.h"

/* What each sensor reads, in the chip's own axes and with its errors still in. */
struct still_pose {
    float value[SENSOR_COUNT][AXES];
};

struct pose_guide {
    struct live *live;
    bool uses[SENSOR_COUNT];
    bool waits_for_enter;
    int extra_hold_s; /* for which a pose must stay good, beyond the usual moment */
};

/* Says what is wrong with a pose, or gives NULL to take it. */
typedef const char *pose_check(void *context, const struct still_pose *pose);

/* One or more lines for the person, on standard error. */
void guide_say(const char *format, ...) PRINTF_LIKE(1, 2);
/* For a step whose end the sensors cannot tell. Returns at once without a keyboard. */
bool guide_wait_for_enter(struct pose_guide *guide, struct error *error);
/* Fails at a sensor's fault, at Ctrl-C, and if no good pose comes in time. */
bool guide_take_pose(struct pose_guide *guide, pose_check *check, void *context,
                     struct still_pose *pose, struct error *error);
/* Whether any sensor has turned by some 20 degrees between the two. */
bool guide_poses_differ(const struct pose_guide *guide, const struct still_pose *one,
                        const struct still_pose *other);
