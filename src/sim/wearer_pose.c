#include "sim/wearer_pose.h"

#include <math.h>

#define TURN_S 2.0
#define FALL_S 0.8
#define DROP_DEPTH_G 0.8
#define IMPACT_S 0.1
#define IMPACT_G 4.0

static const struct attitude on_the_floor = {.tilt_deg = 90, .roll_deg = 75};
static const struct attitude on_a_table = {.tilt_deg = 90};

static struct attitude attitude_of(const struct scene *scene)
{
    struct attitude attitude = {.tilt_deg = scene->tilt_degrees, .roll_deg = scene->roll_degrees};

    if (scene->fallen)
        attitude = on_the_floor;
    else if (!scene->worn)
        attitude = on_a_table;
    attitude.heading_deg = scene->heading_degrees;
    return attitude;
}

/* Turns a vector, given as for someone upright, into the frame of one who leans and rolls. */
static void turn(struct attitude attitude, double ahead, double right, double down,
                 float vector[AXES])
{
    double tilt = attitude.tilt_deg * M_PI / 180, roll = attitude.roll_deg * M_PI / 180;
    double forward = ahead * cos(tilt) - down * sin(tilt);

    vector[AXIS_X] = (float)(forward * cos(roll) + right * sin(roll));
    vector[AXIS_Y] = (float)(right * cos(roll) - forward * sin(roll));
    vector[AXIS_Z] = (float)(ahead * sin(tilt) + down * cos(tilt));
}

static struct bearings bearings_of(struct attitude attitude)
{
    double heading = attitude.heading_deg * M_PI / 180;
    struct bearings bearings;

    turn(attitude, 0, 0, -1, bearings.up);
    turn(attitude, cos(heading), -sin(heading), 0, bearings.north);
    return bearings;
}

static double between(double from_deg, double to_deg, double share)
{
    return from_deg + share * remainder(to_deg - from_deg, 360);
}

static struct attitude attitude_at(const struct pose *pose, double time_s)
{
    if (time_s >= pose->since_s + pose->duration_s)
        return pose->to;
    double elapsed = fmax(0, time_s - pose->since_s) / pose->duration_s;
    /* A fall gathers speed to its end; a chosen movement slows down again. */
    double share = pose->is_fall ? elapsed * elapsed : elapsed * elapsed * (3 - 2 * elapsed);

    return (struct attitude){between(pose->from.tilt_deg, pose->to.tilt_deg, share),
                             between(pose->from.roll_deg, pose->to.roll_deg, share),
                             between(pose->from.heading_deg, pose->to.heading_deg, share)};
}

struct pose pose_of(const struct scene *scene)
{
    struct attitude attitude = attitude_of(scene);

    return (struct pose){.to = attitude, .since_s = -INFINITY, .settled = bearings_of(attitude)};
}

void pose_change(struct pose *pose, const struct scene *before, const struct scene *after,
                 double time_s)
{
    struct attitude to = attitude_of(after);
    bool is_fall = after->fallen && !before->fallen;

    if (time_s <= 0)
        *pose = pose_of(after);
    if (time_s <= 0 || (to.tilt_deg == pose->to.tilt_deg && to.roll_deg == pose->to.roll_deg &&
                        to.heading_deg == pose->to.heading_deg && !is_fall))
        return;
    *pose = (struct pose){.from = attitude_at(pose, time_s),
                          .to = to,
                          .since_s = time_s,
                          .duration_s = is_fall ? FALL_S : TURN_S,
                          .is_fall = is_fall,
                          .settled = bearings_of(to)};
}

struct bearings pose_bearings(const struct pose *pose, double time_s)
{
    return time_s >= pose->since_s + pose->duration_s ? pose->settled
                                                      : bearings_of(attitude_at(pose, time_s));
}

float pose_weight_g(const struct pose *pose, double time_s)
{
    double elapsed_s = time_s - pose->since_s;

    if (!pose->is_fall || elapsed_s < 0 || elapsed_s > FALL_S + IMPACT_S)
        return 1;
    if (elapsed_s < FALL_S)
        return (float)(1 - DROP_DEPTH_G * elapsed_s / FALL_S);
    return (float)(1 + IMPACT_G * sin(M_PI * (elapsed_s - FALL_S) / IMPACT_S));
}
