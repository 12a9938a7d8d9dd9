#include "motion/gravity.h"

#include <math.h>

#define DEGREES_PER_RADIAN (180 / M_PI)
#define LEAST_GRAVITY_G 0.3
#define LEAST_LEVEL_FIELD_UT 3.0

static double dot(const double a[AXES], const double b[AXES])
{
    return a[AXIS_X] * b[AXIS_X] + a[AXIS_Y] * b[AXIS_Y] + a[AXIS_Z] * b[AXIS_Z];
}

static double length(const double vector[AXES])
{
    return sqrt(dot(vector, vector));
}

static void cross(const double a[AXES], const double b[AXES], double product[AXES])
{
    product[AXIS_X] = a[AXIS_Y] * b[AXIS_Z] - a[AXIS_Z] * b[AXIS_Y];
    product[AXIS_Y] = a[AXIS_Z] * b[AXIS_X] - a[AXIS_X] * b[AXIS_Z];
    product[AXIS_Z] = a[AXIS_X] * b[AXIS_Y] - a[AXIS_Y] * b[AXIS_X];
}

double gravity_angle_deg(const double from_g[AXES], const double to_g[AXES])
{
    double across[AXES];

    if (length(from_g) < LEAST_GRAVITY_G || length(to_g) < LEAST_GRAVITY_G)
        return NAN;
    cross(from_g, to_g, across);
    return atan2(length(across), dot(from_g, to_g)) * DEGREES_PER_RADIAN;
}

double gravity_tilt_deg(const double gravity_g[AXES])
{
    static const double upright_g[AXES] = {[AXIS_Z] = -1};

    return gravity_angle_deg(upright_g, gravity_g);
}

double gravity_heading_deg(const double gravity_g[AXES], const double field_ut[AXES])
{
    double east[AXES], north[AXES];
    double weight_g = length(gravity_g);

    /* A sensor at rest reads upward. */
    cross(field_ut, gravity_g, east);
    if (weight_g < LEAST_GRAVITY_G || length(east) < LEAST_LEVEL_FIELD_UT * weight_g)
        return NAN;
    cross(gravity_g, east, north);
    return fmod(atan2(east[AXIS_X], north[AXIS_X] / weight_g) * DEGREES_PER_RADIAN + 360, 360);
}
