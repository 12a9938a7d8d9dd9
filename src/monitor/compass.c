#include "monitor/compass.h"

#include <math.h>

#include "motion/gravity.h"

/* The Earth gives 25 to 65. Far outside that is an offset to calibrate, or iron nearby. */
#define WEAKEST_FIELD_UT 15.0
#define STRONGEST_FIELD_UT 80.0

void compass_push(struct compass *compass, const struct sample *field)
{
    compass->has_samples = true;
    compass->count++;
    for (int axis = 0; axis < AXES; axis++)
        compass->sum_ut[axis] += field->value[axis];
}

struct reading compass_end_second(struct compass *compass, const double gravity_g[AXES])
{
    double field_ut[AXES];

    if (compass->count == 0)
        return reading_absent(compass->has_samples ? REASON_NO_DATA : REASON_NO_SENSOR);
    for (int axis = 0; axis < AXES; axis++)
        field_ut[axis] = compass->sum_ut[axis] / compass->count;
    *compass = (struct compass){.has_samples = true};
    double strength_ut = hypot(hypot(field_ut[AXIS_X], field_ut[AXIS_Y]), field_ut[AXIS_Z]);

    if (strength_ut < WEAKEST_FIELD_UT || strength_ut > STRONGEST_FIELD_UT)
        return reading_absent(REASON_OUT_OF_RANGE);
    /* Rounded here, so that 359.6 is 0 and not 360. */
    return reading_of(fmod(round(gravity_heading_deg(gravity_g, field_ut)), 360), SOURCE_CHEST, 1);
}
