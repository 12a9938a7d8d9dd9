/* Which way the synthetic wearer's chest points, while turning, lying down or falling. */
#pragma once

#include "base/sample.h"
#include "sim/scene.h"

struct attitude {
    double tilt_deg, roll_deg, heading_deg;
};

/* The room's directions in the wearer's frame. */
struct bearings {
    float up[AXES], north[AXES];
};

struct pose {
    struct attitude from, to;
    double since_s, duration_s;
    bool is_fall;
    struct bearings settled;
};

/* Where the scene starts, at once. */
struct pose pose_of(const struct scene *scene);
void pose_change(struct pose *pose, const struct scene *before, const struct scene *after,
                 double time_s);

struct bearings pose_bearings(const struct pose *pose, double time_s);
/* 1 g, but less in the drop of a fall and much more at its end. */
float pose_weight_g(const struct pose *pose, double time_s);
