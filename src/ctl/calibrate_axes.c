#include <math.h>
#include <string.h>

#include "ctl/calibrate.h"

/* A chest slopes, and a pillow lifts it. At 45 degrees the axes would be a toss-up. */
#define MOST_ASKEW_DEG 38
/* People lie down by way of their side, and a pause there must not pass for the back. */
#define LYING_EXTRA_HOLD_S 8
#define SAME_POSE_DEG 20
#define LEAST_TURN_DEG 55
#define MOST_TURN_DEG 125
/* The field's dip must be this steady for one mounting, and clearly less so for every other. */
#define MOST_DIP_SPREAD_DEG 8
#define RIVAL_FACTOR 2
#define RIVAL_MARGIN_DEG 5
#define LEAST_FIELD_POSES 4
#define MOST_STRENGTH_RATIO 1.4

static bool is_accelerometer(const struct pose_session *session, enum sensor_id sensor)
{
    return session->guide.uses[sensor] && sensor != SENSOR_MAGNETOMETER;
}

static void correct(const struct pose_session *session, const struct still_pose *pose,
                    enum sensor_id sensor, float vector[AXES])
{
    memcpy(vector, pose->value[sensor], sizeof pose->value[sensor]);
    axis_errors_remove(&session->errors[sensor], vector);
}

static const char *check_standing(void *context, const struct still_pose *pose)
{
    const struct pose_session *session = context;

    /* Enter has said that the wearer is upright, however the sensors lay before. */
    if (session->count > 0 && !session->guide.waits_for_enter &&
        !guide_poses_differ(&session->guide, pose, &session->poses[session->count - 1]))
        return "The sensors have not moved since the last step: put them on, and stand";
    return NULL;
}

static const char *check_lying(void *context, const struct still_pose *pose)
{
    const struct pose_session *session = context;
    float standing[AXES], lying[AXES];

    for (enum sensor_id sensor = 0; sensor < SENSOR_COUNT; sensor++) {
        if (!is_accelerometer(session, sensor))
            continue;
        correct(session, &session->poses[session->count - 1], sensor, standing);
        correct(session, pose, sensor, lying);
        double turn_deg = vector_angle_deg(standing, lying);

        if (turn_deg >= LEAST_TURN_DEG && turn_deg <= MOST_TURN_DEG)
            continue;
        if (sensor == SENSOR_WRIST)
            return "The wrist has not turned with the body: lay the arm straight along the side";
        return turn_deg < SAME_POSE_DEG ? "That is the same position as before: lie on the back"
                                        : "That is not flat: lie right down, with no high pillow";
    }
    return NULL;
}

static void add_axes(struct settings_patch *patch, enum sensor_id sensor, const struct axes *axes)
{
    const bool *minus = axes->reversed;
    const int *axis = axes->chip_axis;

    settings_patch_add(patch, sensor_names[sensor], "axes", "%.*s%c %.*s%c %.*s%c", minus[AXIS_X],
                       "-", 'x' + axis[AXIS_X], minus[AXIS_Y], "-", 'x' + axis[AXIS_Y],
                       minus[AXIS_Z], "-", 'x' + axis[AXIS_Z]);
}

/* From the last two poses. */
static bool find_axes(const struct pose_session *session, enum sensor_id sensor, struct axes *axes,
                      struct error *error)
{
    struct poses poses = session_poses(session, sensor, &session->errors[sensor]);
    double askew_deg =
        axes_from_gravity(poses.at[poses.count - 2], poses.at[poses.count - 1], axes);

    if (askew_deg > MOST_ASKEW_DEG)
        return error_set(error,
                         "%s sits %.0f degrees askew. Fasten it flat, with an edge along the body, "
                         "and try again",
                         sensor_names[sensor], askew_deg);
    guide_say("%s sits within %.0f° of square.", sensor_names[sensor], ceil(askew_deg));
    return true;
}

static bool check_strength(const struct poses *field, struct error *error)
{
    double weakest = INFINITY, strongest = 0;

    for (size_t i = 0; i < field->count; i++) {
        weakest = fmin(weakest, vector_length(field->at[i]));
        strongest = fmax(strongest, vector_length(field->at[i]));
    }
    return strongest <= MOST_STRENGTH_RATIO * weakest ||
           error_set(error,
                     "its field went from %.0f to %.0f microteslas. Keep away from iron, such as a "
                     "bed's frame, and run `vitalsctl calibrate offsets` first",
                     weakest, strongest);
}

/* It fits together with the trunk's accelerometer, so that any poses will do that differ enough. */
static bool find_field_axes(struct pose_session *session, enum sensor_id trunk,
                            const struct axes *trunk_axes, struct axes *axes, struct error *error)
{
    static const char *const prompts[] = {
        "Roll onto the right side.",
        "Sit or stand upright, a quarter turn to the right of how you first stood.",
        "Make another quarter turn to the right, and lean well forward.",
        "Lie on the left side.",
    };

    for (size_t asked = 0;; asked++) {
        struct poses field =
            session_poses(session, SENSOR_MAGNETOMETER, &session->errors[SENSOR_MAGNETOMETER]);
        struct poses own = session_poses(session, trunk, &session->errors[trunk]), gravity = own;

        for (size_t i = 0; i < own.count; i++)
            axes_to_wearer(trunk_axes, own.at[i], gravity.at[i]);
        struct field_axes_fit fit = axes_from_field(&field, &gravity);

        *axes = fit.axes;
        if (!check_strength(&field, error))
            return false;
        if (field.count >= LEAST_FIELD_POSES && fit.spread_deg <= MOST_DIP_SPREAD_DEG &&
            fit.next_spread_deg >= RIVAL_FACTOR * fit.spread_deg + RIVAL_MARGIN_DEG)
            return true;
        if (asked == COUNT_OF(prompts))
            return error_set(error, "no mounting fits. Fasten it square to the chest's "
                                    "accelerometer, and keep away from iron");
        guide_say("For the magnetometer: %s", prompts[asked]);
        if (!session_take_pose(session, session_check_is_new, error))
            return false;
    }
}

static bool take_two_poses(struct pose_session *session, struct error *error)
{
    guide_say("\nAxes. Put the sensors on the wearer, who should then stand or sit bolt upright.%s",
              session->guide.uses[SENSOR_WRIST]
                  ? "\nThroughout, keep the arms straight along the sides, palms to the thighs."
                  : "");
    if (!guide_wait_for_enter(&session->guide, error))
        return false;
    guide_say("1 of 2. Stay upright, and keep still.");
    if (!session_take_pose(session, check_standing, error))
        return false;
    guide_say("2 of 2. Lie flat on the back, with no long rest on the side, and keep still.");
    session->guide.extra_hold_s = LYING_EXTRA_HOLD_S;
    bool is_taken = session_take_pose(session, check_lying, error);

    session->guide.extra_hold_s = 0;
    return is_taken;
}

bool calibrate_axes(struct pose_session *session, struct settings_patch *patch, struct error *error)
{
    const bool *uses = session->guide.uses;
    enum sensor_id trunk = uses[SENSOR_CHEST] ? SENSOR_CHEST : SENSOR_CHEST2;
    struct axes axes[SENSOR_COUNT];

    if (!uses[trunk] && !uses[SENSOR_WRIST])
        return error_set(error,
                         "axes are found by gravity, and the settings have no accelerometer");
    if (!take_two_poses(session, error))
        return false;
    for (enum sensor_id sensor = 0; sensor < SENSOR_COUNT; sensor++) {
        if (!is_accelerometer(session, sensor))
            continue;
        if (!find_axes(session, sensor, &axes[sensor], error))
            return false;
        add_axes(patch, sensor, &axes[sensor]);
    }
    if (!uses[SENSOR_MAGNETOMETER] || !uses[trunk])
        return true;
    if (!find_field_axes(session, trunk, &axes[trunk], &axes[SENSOR_MAGNETOMETER], error))
        return error_prefix(error, "%s", sensor_names[SENSOR_MAGNETOMETER]);
    add_axes(patch, SENSOR_MAGNETOMETER, &axes[SENSOR_MAGNETOMETER]);
    return true;
}
