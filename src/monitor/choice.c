#include "monitor/choice.h"

#include "motion/gravity.h"

/* Lying on the front, within this. */
#define LAIN_ON_TILT_DEG 60.0

struct reading choose_reading(struct reading first, struct reading second)
{
    if (reading_has_value(&first))
        return first;
    return reading_has_value(&second) || first.reason == REASON_NO_SENSOR ? second : first;
}

static bool is_lain_on(const struct accelerometer_second *chest)
{
    return gravity_tilt_deg(chest->gravity_g) > LAIN_ON_TILT_DEG &&
           posture_side_of(chest->gravity_g) == SIDE_FRONT;
}

struct accelerometer_second choose_trunk(const struct accelerometer_second *first,
                                         const struct accelerometer_second *second)
{
    bool has_first = first->silence == REASON_NONE, has_second = second->silence == REASON_NONE;
    struct accelerometer_second trunk =
        has_first || (!has_second && first->silence != REASON_NO_SENSOR) ? *first : *second;

    if (has_first && has_second) {
        const struct chest_readings *better = is_lain_on(first) ? &second->chest : &first->chest;
        const struct chest_readings *worse = is_lain_on(first) ? &first->chest : &second->chest;

        trunk.chest = (struct chest_readings){
            .pulse = choose_reading(better->pulse, worse->pulse),
            .breathing = choose_reading(better->breathing, worse->breathing),
            .shows_life = better->shows_life || worse->shows_life,
        };
    }
    /* Two votes would double the false falls, so the second's counts only if the first was away. */
    trunk.has_fall = first->has_fall || (second->has_fall && !first->has_been_steady);
    trunk.fall = first->has_fall ? first->fall : second->fall;
    return trunk;
}
