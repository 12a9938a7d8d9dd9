#include <string.h>

#include "ctl/calibrate.h"

/* Three more than there are unknowns, so that a bad pose shows. */
#define LEAST_POSES 9
#define LAST_POSE 24
/* The six sides give 0.7. The field is not square to them, and is needed less exactly. */
#define MOST_GRAVITY_DILUTION 1.5
#define MOST_FIELD_DILUTION 2.5
#define MOST_GRAVITY_MISFIT 0.025
#define MOST_FIELD_MISFIT 0.06
/* Beyond what the data sheets allow. */
#define MOST_GAIN_ERROR 1.35
#define MOST_OFFSET_G 0.6
#define MOST_OFFSET_UT 400
#define WEAKEST_FIELD_UT 15
#define STRONGEST_FIELD_UT 80

const char *session_check_is_new(void *context, const struct still_pose *pose)
{
    const struct pose_session *session = context;

    for (size_t i = 0; i < session->count; i++)
        if (!guide_poses_differ(&session->guide, pose, &session->poses[i]))
            return "That position has been measured already: take another";
    return NULL;
}

bool session_take_pose(struct pose_session *session, pose_check *check, struct error *error)
{
    if (!guide_take_pose(&session->guide, check, session, &session->poses[session->count], error))
        return false;
    session->count++;
    guide_say("  Measured.");
    return true;
}

struct poses session_poses(const struct pose_session *session, enum sensor_id sensor,
                           const struct axis_errors *errors)
{
    struct poses poses = {.count = session->count};

    for (size_t i = 0; i < session->count; i++) {
        memcpy(poses.at[i], session->poses[i].value[sensor], sizeof poses.at[i]);
        axis_errors_remove(errors, poses.at[i]);
    }
    return poses;
}

/* Returns the first sensor that needs more directions, or SENSOR_COUNT. */
static enum sensor_id fit_all(const struct pose_session *session,
                              struct sphere_fit fits[SENSOR_COUNT])
{
    for (enum sensor_id sensor = 0; sensor < SENSOR_COUNT; sensor++) {
        bool is_field = sensor == SENSOR_MAGNETOMETER;
        struct poses poses = session_poses(session, sensor, &AXIS_ERRORS_NONE);

        if (session->guide.uses[sensor] &&
            (poses.count < LEAST_POSES || !sphere_fit(&poses, is_field ? 0 : 1, &fits[sensor]) ||
             fits[sensor].dilution > (is_field ? MOST_FIELD_DILUTION : MOST_GRAVITY_DILUTION)))
            return sensor;
    }
    return SENSOR_COUNT;
}

static void ask_for_pose(size_t index, enum sensor_id wanting)
{
    static const char *const prompts[LEAST_POSES] = {
        "Lay them flat on the table.",
        "Turn them upside down.",
        "Stand them on one edge.",
        "Stand them on the next edge.",
        "Stand them on the third edge.",
        "Stand them on the last edge.",
        "Lean them on one corner.",
        "Lean them on another corner.",
        "Lean them on a third corner, the other face up.",
    };

    if (index < LEAST_POSES)
        guide_say("%zu of %d. %s", index + 1, LEAST_POSES, prompts[index]);
    else
        guide_say("The %s has seen too few directions. Turn them another way round.",
                  sensor_names[wanting]);
}

static bool is_plausible(const struct sphere_fit *fit, bool is_field)
{
    double most_offset = is_field ? MOST_OFFSET_UT : MOST_OFFSET_G;

    for (int axis = 0; axis < AXES; axis++) {
        double offset = fit->errors.offset[axis], gain = fit->errors.gain[axis];

        if (offset > most_offset || offset < -most_offset || gain > MOST_GAIN_ERROR ||
            gain < 1 / MOST_GAIN_ERROR)
            return false;
    }
    return !is_field || (fit->radius >= WEAKEST_FIELD_UT && fit->radius <= STRONGEST_FIELD_UT);
}

static bool accept_fit(enum sensor_id sensor, const struct sphere_fit *fit,
                       struct settings_patch *patch, struct error *error)
{
    const char *name = sensor_names[sensor];
    const float *offset = fit->errors.offset, *gain = fit->errors.gain;
    bool is_field = sensor == SENSOR_MAGNETOMETER;
    int decimals = is_field ? 1 : 3;

    if (fit->misfit > (is_field ? MOST_FIELD_MISFIT : MOST_GRAVITY_MISFIT))
        return error_set(error, "%s: the positions disagree by %.0f%%. Try again, %s", name,
                         100 * fit->misfit,
                         is_field ? "on one spot, away from iron, magnets and telephones"
                                  : "on a steady table; if that does not help, replace the chip");
    if (!is_plausible(fit, is_field))
        return error_set(error, "%s: it is further off than a sound chip can be. %s", name,
                         is_field ? "Try again, away from iron and magnets" : "Replace it");
    guide_say("%s: the positions agree to %.1f%%.", name, 100 * fit->misfit);
    settings_patch_add(patch, name, "offset", "%.*f %.*f %.*f", decimals, offset[AXIS_X], decimals,
                       offset[AXIS_Y], decimals, offset[AXIS_Z]);
    settings_patch_add(patch, name, "gain", "%.3f %.3f %.3f", gain[AXIS_X], gain[AXIS_Y],
                       gain[AXIS_Z]);
    return true;
}

bool calibrate_offsets(struct pose_session *session, struct settings_patch *patch,
                       struct error *error)
{
    struct sphere_fit fits[SENSOR_COUNT];

    guide_say("\nOffsets. Take the motion sensors off the wearer, fastened together as they are\n"
              "worn, to a table away from iron and magnets. Hold each position still until it\n"
              "is measured, which takes about 3 seconds.");
    if (!guide_wait_for_enter(&session->guide, error))
        return false;
    for (enum sensor_id wanting; (wanting = fit_all(session, fits)) != SENSOR_COUNT;) {
        if (session->count == LAST_POSE)
            return error_set(error,
                             "%s: too few directions in %d positions; it must face every way",
                             sensor_names[wanting], LAST_POSE);
        ask_for_pose(session->count, wanting);
        if (!session_take_pose(session, session_check_is_new, error))
            return false;
    }
    for (enum sensor_id sensor = 0; sensor < SENSOR_COUNT; sensor++) {
        if (!session->guide.uses[sensor])
            continue;
        if (!accept_fit(sensor, &fits[sensor], patch, error))
            return false;
        session->errors[sensor] = fits[sensor].errors;
    }
    return true;
}
