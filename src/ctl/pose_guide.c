#include "ctl/pose_guide.h"

#include <math.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#define STILL_S 2
#define PATIENCE_S 180
/* Longer than it takes to get into a pose, and short enough to help. */
#define HINT_AFTER_S 12
/* Breathing, the heartbeat and a steady hand stay within these. */
#define STILL_G 0.04
#define STILL_UT 1.5
#define OTHER_POSE_G 0.35
#define OTHER_POSE_UT 10.0

struct sums {
    double count, values[AXES], squares;
};

/* The last seconds of every sensor. */
struct window {
    struct sums seconds[STILL_S][SENSOR_COUNT];
    int newest;
};

void guide_say(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputc('\n', stderr);
}

static void take_sample(void *context, const struct sample *sample)
{
    struct window *window = context;
    struct sums *sums = &window->seconds[window->newest][sample->sensor];

    sums->count++;
    for (int axis = 0; axis < AXES; axis++) {
        sums->values[axis] += sample->value[axis];
        sums->squares += (double)sample->value[axis] * sample->value[axis];
    }
}

static bool take_second(struct pose_guide *guide, struct window *window, struct error *error)
{
    struct live_second second;

    window->newest = (window->newest + 1) % STILL_S;
    memset(window->seconds[window->newest], 0, sizeof window->seconds[0]);
    if (!live_next_second(guide->live, &(struct sample_sink){take_sample, window}, &second))
        return error_set(error, "stopped; nothing was changed");
    for (enum sensor_id sensor = 0; sensor < SENSOR_COUNT; sensor++)
        if (second.health[sensor].condition == CONDITION_FAULT)
            return error_set(error, "%s: %s", sensor_names[sensor], second.health[sensor].detail);
    return true;
}

static bool is_still(const struct window *window, enum sensor_id sensor, float mean[AXES])
{
    struct sums total = {0};

    for (int i = 0; i < STILL_S; i++) {
        const struct sums *sums = &window->seconds[i][sensor];

        if (sums->count == 0)
            return false;
        total.count += sums->count;
        total.squares += sums->squares;
        for (int axis = 0; axis < AXES; axis++)
            total.values[axis] += sums->values[axis];
    }
    double variance = total.squares / total.count;

    for (int axis = 0; axis < AXES; axis++) {
        mean[axis] = (float)(total.values[axis] / total.count);
        variance -= pow(total.values[axis] / total.count, 2);
    }
    return variance <= pow(sensor == SENSOR_MAGNETOMETER ? STILL_UT : STILL_G, 2);
}

bool guide_wait_for_enter(struct pose_guide *guide, struct error *error)
{
    struct pollfd keyboard = {.fd = STDIN_FILENO, .events = POLLIN};
    struct window unused = {0};

    if (!guide->waits_for_enter)
        return true;
    tcflush(STDIN_FILENO, TCIFLUSH);
    guide_say("Press Enter when that is done.");
    while (poll(&keyboard, 1, 0) <= 0)
        if (!take_second(guide, &unused, error))
            return false;
    tcflush(STDIN_FILENO, TCIFLUSH);
    return true;
}

bool guide_take_pose(struct pose_guide *guide, pose_check *check, void *context,
                     struct still_pose *pose, struct error *error)
{
    const char *flaw = NULL, *told = NULL;
    struct window window = {0};
    int same_s = 0; /* for which the verdict has stood */

    for (int waited_s = 0; waited_s < PATIENCE_S; waited_s++) {
        const char *last_flaw = flaw;
        bool all_still = true;

        if (!take_second(guide, &window, error))
            return false;
        for (enum sensor_id sensor = 0; sensor < SENSOR_COUNT; sensor++)
            all_still &= !guide->uses[sensor] || is_still(&window, sensor, pose->value[sensor]);
        flaw = all_still ? check(context, pose) : "There is still movement: keep quite still";
        same_s = flaw == last_flaw ? same_s + 1 : 0;
        if (!flaw && same_s >= guide->extra_hold_s)
            return true;
        if (flaw && same_s >= HINT_AFTER_S && flaw != told)
            guide_say("  %s.", told = flaw);
    }
    return error_set(error, "gave up after %d minutes; nothing was changed. %s",
                     PATIENCE_S / SECONDS_PER_MINUTE,
                     flaw ? flaw : "It was not held for long enough");
}

bool guide_poses_differ(const struct pose_guide *guide, const struct still_pose *one,
                        const struct still_pose *other)
{
    for (enum sensor_id sensor = 0; sensor < SENSOR_COUNT; sensor++) {
        double squares = 0;

        for (int axis = 0; guide->uses[sensor] && axis < AXES; axis++)
            squares += pow(one->value[sensor][axis] - other->value[sensor][axis], 2);
        if (sqrt(squares) > (sensor == SENSOR_MAGNETOMETER ? OTHER_POSE_UT : OTHER_POSE_G))
            return true;
    }
    return false;
}
