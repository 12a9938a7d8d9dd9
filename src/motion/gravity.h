/* Angles from the direction of gravity and of the Earth's field, in the wearer's frame. */
#pragma once

#include "base/sample.h"

/* NAN if either is too short to have a direction, as in free fall. */
double gravity_angle_deg(const double from_g[AXES], const double to_g[AXES]);
/* The angle from standing upright: 90 is lying. */
double gravity_tilt_deg(const double gravity_g[AXES]);
/* Where the chest faces, clockwise from magnetic north. NAN if the field has no level part. */
double gravity_heading_deg(const double gravity_g[AXES], const double field_ut[AXES]);
