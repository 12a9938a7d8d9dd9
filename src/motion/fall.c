#include "motion/fall.h"

#include <math.h>

#include "motion/gravity.h"

#define CELLS(seconds) ((int)(FALL_RATE_HZ * (seconds) + ((seconds) < 0 ? -0.5 : 0.5)))
#define STANDARD_GRAVITY_M_S2 9.81

/* Spans, in cells from the impact. */
#define PEAK_REACH CELLS(1.0)
#define BEFORE_FROM CELLS(-3.0)
#define BEFORE_TO CELLS(-1.5)
#define LEAST_BEFORE CELLS(0.5)
#define AFTER_FROM CELLS(0.8)
#define AFTER_TO CELLS(1.6)
#define DROP_FROM CELLS(-1.2)
#define DROP_TO CELLS(0.3)
#define STOP_REACH CELLS(0.5)
#define TURN_FROM CELLS(-1.3)
#define TURN_TO CELLS(0.1)
#define TURN_SPAN CELLS(1.0)
#define TURN_SMOOTHING CELLS(0.2)

/* The margins around 1 g keep an uncalibrated chip's offset from adding up to a speed. */
#define DROP_UNDER_G 0.9
#define STOP_OVER_G 1.25
/* The drop is also part of sitting down, so it counts for less than the stop. */
#define DROP_WEIGHT 0.5
#define USUAL_TURN_DEG 90.0
/* Turning over in bed and stooping look more like falls than lying down does, and need more. */
#define LYING_DEG 60.0
#define DOUBTFUL_FACTOR 1.8
/* Whoever moves this hard just afterwards is at sport, and not on the floor. */
#define VIGOROUS_G 0.6
/* Rolling out of bed may end on the same side. No turn in bed drops and stops at this speed. */
#define OUT_OF_BED_M_S 1.3

#define LONGEST_STEP_S 0.25
/* After a shorter gap the samples on both sides are judged together: a fall may have caused it. */
#define LONGEST_GAP_S 1.0

/* The history, indexed from a possible impact. */
struct view {
    const float *axes[AXES], *length;
    int first;
};

void fall_detector_init(struct fall_detector *detector, const struct fall_settings *settings)
{
    *detector = (struct fall_detector){.settings = *settings, .last_sample_s = -INFINITY};
    for (int axis = 0; axis < AXES; axis++)
        detector->axes[axis] = ring_over(detector->storage[axis], (size_t)FALL_HISTORY_CELLS);
    detector->length = ring_over(detector->storage[AXES], (size_t)FALL_HISTORY_CELLS);
}

static int later(int a, int b)
{
    return a > b ? a : b;
}

static void mean_of(const struct view *view, int from, int to, double mean_g[AXES])
{
    from = later(from, view->first);
    to = later(to, from + 1);
    for (int axis = 0; axis < AXES; axis++) {
        mean_g[axis] = 0;
        for (int i = from; i < to; i++)
            mean_g[axis] += view->axes[axis][i] / (double)(to - from);
    }
}

static bool is_highest(const struct view *view)
{
    for (int i = later(-PEAK_REACH, view->first); i <= PEAK_REACH; i++) {
        if (i < 0 ? view->length[i] >= view->length[0] : view->length[i] > view->length[0])
            return false;
    }
    return true;
}

/* The most speed gathered while the acceleration is past `level_g`: `sign` 1 over it, -1 under. */
static double speed_m_s(const struct view *view, int from, int to, double level_g, int sign)
{
    double sum_g = 0, most_g = 0;

    for (int i = later(from, view->first); i < to; i++) {
        sum_g = fmax(0, sum_g + sign * (view->length[i] - level_g));
        most_g = fmax(most_g, sum_g);
    }
    return most_g * STANDARD_GRAVITY_M_S2 / FALL_RATE_HZ;
}

/* The largest turn within one second. */
static double quickest_turn_deg(const struct view *view)
{
    double most_deg = 0;

    for (int i = TURN_FROM; i <= TURN_TO; i++) {
        double from_g[AXES], to_g[AXES];

        mean_of(view, i - TURN_SMOOTHING, i + TURN_SMOOTHING, from_g);
        mean_of(view, i + TURN_SPAN - TURN_SMOOTHING, i + TURN_SPAN + TURN_SMOOTHING, to_g);
        most_deg = fmax(most_deg, gravity_angle_deg(from_g, to_g));
    }
    return most_deg;
}

static double unrest_after_g(const struct view *view, const double mean_g[AXES])
{
    double sum = 0;

    for (int axis = 0; axis < AXES; axis++) {
        for (int i = AFTER_FROM; i < AFTER_TO; i++)
            sum += (view->axes[axis][i] - mean_g[axis]) * (view->axes[axis][i] - mean_g[axis]);
    }
    return sqrt(sum / (AFTER_TO - AFTER_FROM));
}

static bool is_fall(const struct fall_settings *settings, const struct view *view,
                    struct fall *fall)
{
    double before_g[AXES], after_g[AXES];

    mean_of(view, BEFORE_FROM, later(BEFORE_TO, view->first + LEAST_BEFORE), before_g);
    mean_of(view, AFTER_FROM, AFTER_TO, after_g);
    double tilt_deg = gravity_tilt_deg(after_g);

    if (!(tilt_deg >= settings->tilt_deg) || unrest_after_g(view, after_g) > VIGOROUS_G)
        return false;
    double drop_m_s = speed_m_s(view, DROP_FROM, DROP_TO, DROP_UNDER_G, -1);
    double stop_m_s = speed_m_s(view, -STOP_REACH, STOP_REACH, STOP_OVER_G, 1);
    double severity_m_s =
        (stop_m_s + DROP_WEIGHT * drop_m_s) * quickest_turn_deg(view) / USUAL_TURN_DEG;
    bool was_lying = gravity_tilt_deg(before_g) >= LYING_DEG;
    bool is_lying = tilt_deg >= LYING_DEG;

    *fall = (struct fall){view->length[0], gravity_angle_deg(before_g, after_g)};
    if (was_lying && is_lying && fmin(drop_m_s, stop_m_s) >= OUT_OF_BED_M_S)
        return true;
    return fall->turn_deg >= settings->turn_deg &&
           severity_m_s >= settings->severity_m_s * (was_lying || !is_lying ? DOUBTFUL_FACTOR : 1);
}

static const float *from_impact(const struct ring *ring)
{
    return ring_latest(ring, AFTER_TO);
}

static void add_cell(struct fall_detector *detector, const float g[AXES])
{
    for (int axis = 0; axis < AXES; axis++)
        ring_push(&detector->axes[axis], g[axis]);
    ring_push(&detector->length, sqrtf(g[0] * g[0] + g[1] * g[1] + g[2] * g[2]));
    int cells_before = (int)detector->length.count - AFTER_TO;

    if (cells_before < LEAST_BEFORE ||
        *from_impact(&detector->length) < detector->settings.impact_g)
        return;
    struct view view = {.length = from_impact(&detector->length), .first = -cells_before};
    struct fall fall;

    for (int axis = 0; axis < AXES; axis++)
        view.axes[axis] = from_impact(&detector->axes[axis]);
    if (is_highest(&view) && is_fall(&detector->settings, &view, &fall)) {
        detector->has_fall = true;
        detector->fall = fall;
    }
}

void fall_detector_push(struct fall_detector *detector, const struct sample *acceleration)
{
    double step_s = acceleration->time_s - detector->last_sample_s;
    double cell_s;
    float g[RESAMPLER_MAX_CHANNELS];

    detector->last_sample_s = acceleration->time_s;
    if (step_s > LONGEST_GAP_S) {
        for (int axis = 0; axis < AXES; axis++)
            detector->axes[axis].count = 0;
        detector->length.count = 0;
    }
    if (step_s > LONGEST_STEP_S || (acceleration->flags & SAMPLE_AFTER_GAP)) {
        resampler_start(&detector->resampler, FALL_RATE_HZ, AXES, acceleration->time_s,
                        acceleration->value);
        return;
    }
    resampler_push(&detector->resampler, acceleration->time_s, acceleration->value);
    while (resampler_next(&detector->resampler, &cell_s, g))
        add_cell(detector, g);
}

bool fall_detector_take(struct fall_detector *detector, struct fall *fall)
{
    bool has_fall = detector->has_fall;

    *fall = detector->fall;
    detector->has_fall = false;
    return has_fall;
}
