#include "calibration/vector_fit.h"

#include <math.h>
#include <string.h>

#include "dsp/cholesky.h"

/* A square and a linear term for each axis. */
#define TERMS ((size_t)2 * AXES)
/* The ways in which a right-handed chip can sit square to the wearer. */
#define MOUNTINGS 24

double vector_length(const float vector[AXES])
{
    return hypotf(hypotf(vector[AXIS_X], vector[AXIS_Y]), vector[AXIS_Z]);
}

double vector_angle_deg(const float one[AXES], const float other[AXES])
{
    double dot = 0;

    for (int axis = 0; axis < AXES; axis++)
        dot += (double)one[axis] * other[axis];
    return acos(fmax(-1, fmin(1, dot / (vector_length(one) * vector_length(other))))) * 180 / M_PI;
}

/* Least squares of the terms against 1, with the poses first corrected by `errors`. */
static bool factor_terms(const struct poses *poses, const struct axis_errors *errors,
                         double matrix[TERMS * TERMS], double sums[TERMS])
{
    memset(matrix, 0, TERMS * TERMS * sizeof *matrix);
    memset(sums, 0, TERMS * sizeof *sums);
    for (size_t pose = 0; pose < poses->count; pose++) {
        double terms[TERMS];

        for (int axis = 0; axis < AXES; axis++) {
            double value = (poses->at[pose][axis] - errors->offset[axis]) / errors->gain[axis];

            terms[axis] = value * value;
            terms[AXES + axis] = value;
        }
        for (size_t row = 0; row < TERMS; row++) {
            sums[row] += terms[row];
            for (size_t column = 0; column < TERMS; column++)
                matrix[row * TERMS + column] += terms[row] * terms[column];
        }
    }
    return cholesky_factor(matrix, TERMS);
}

/* Makes `ellipsoid` the one through the poses. Its offset must come in as a point inside. */
static bool fit_ellipsoid(const struct poses *poses, struct axis_errors *ellipsoid)
{
    double matrix[TERMS * TERMS], terms[TERMS], level = 1;

    if (!factor_terms(poses, ellipsoid, matrix, terms))
        return false;
    cholesky_solve(matrix, TERMS, terms);
    for (int axis = 0; axis < AXES; axis++) {
        if (!(terms[axis] > 0))
            return false;
        level += terms[AXES + axis] * terms[AXES + axis] / (4 * terms[axis]);
    }
    for (int axis = 0; axis < AXES; axis++) {
        ellipsoid->offset[axis] -= (float)(terms[AXES + axis] / (2 * terms[axis]));
        ellipsoid->gain[axis] = (float)sqrt(level / terms[axis]);
    }
    return true;
}

/* On the unit sphere, the terms are also how a pose's length depends on each gain and offset. */
static double dilution_of(const struct poses *poses, const struct axis_errors *ellipsoid)
{
    double matrix[TERMS * TERMS], column[TERMS], variance = 0;

    if (!factor_terms(poses, ellipsoid, matrix, column))
        return INFINITY;
    for (size_t term = 0; term < TERMS; term++) {
        memset(column, 0, sizeof column);
        column[term] = 1;
        cholesky_solve(matrix, TERMS, column);
        variance = fmax(variance, column[term]);
    }
    return sqrt(variance);
}

bool sphere_fit(const struct poses *poses, double radius, struct sphere_fit *fit)
{
    struct axis_errors ellipsoid = AXIS_ERRORS_NONE;
    const float *gain = ellipsoid.gain;
    double squares = 0;

    for (size_t pose = 0; pose < poses->count; pose++)
        for (int axis = 0; axis < AXES; axis++)
            ellipsoid.offset[axis] += poses->at[pose][axis] / (float)poses->count;
    if (poses->count <= TERMS || !fit_ellipsoid(poses, &ellipsoid))
        return false;
    for (size_t pose = 0; pose < poses->count; pose++) {
        float unit[AXES];

        memcpy(unit, poses->at[pose], sizeof unit);
        axis_errors_remove(&ellipsoid, unit);
        squares += pow(vector_length(unit) - 1, 2);
    }
    *fit = (struct sphere_fit){
        .errors = ellipsoid,
        .radius = radius > 0 ? radius : cbrt((double)gain[AXIS_X] * gain[AXIS_Y] * gain[AXIS_Z]),
        .misfit = sqrt(squares / (double)(poses->count - TERMS)),
        .dilution = dilution_of(poses, &ellipsoid),
    };
    for (int axis = 0; axis < AXES; axis++)
        fit->errors.gain[axis] /= (float)fit->radius;
    return true;
}

static struct axes mounting(int number)
{
    int forward = number % AXES, turn = 1 + number / AXES % 2;
    bool is_backward = number / (2 * AXES) % 2, is_leftward = number / (4 * AXES);

    /* The third axis is the cross product of the first two. */
    return (struct axes){
        .chip_axis = {forward, (forward + turn) % AXES, (forward + 2 * turn) % AXES},
        .reversed = {is_backward, is_leftward, is_backward ^ is_leftward ^ (turn == 2)},
    };
}

double axes_from_gravity(const float standing[AXES], const float on_back[AXES], struct axes *axes)
{
    static const float headward[AXES] = {0, 0, -1}, forward[AXES] = {1, 0, 0};
    double least_deg = INFINITY;

    for (int number = 0; number < MOUNTINGS; number++) {
        struct axes tried = mounting(number);
        float up[AXES], ahead[AXES];

        axes_to_wearer(&tried, standing, up);
        axes_to_wearer(&tried, on_back, ahead);
        double off_deg = fmax(vector_angle_deg(up, headward), vector_angle_deg(ahead, forward));

        if (off_deg < least_deg) {
            least_deg = off_deg;
            *axes = tried;
        }
    }
    return least_deg;
}

static double dip_spread_deg(const struct axes *axes, const struct poses *field,
                             const struct poses *gravity)
{
    double sum = 0, squares = 0, count = (double)field->count;

    for (size_t pose = 0; pose < field->count; pose++) {
        float turned[AXES];

        axes_to_wearer(axes, field->at[pose], turned);
        double angle_deg = vector_angle_deg(turned, gravity->at[pose]);

        sum += angle_deg;
        squares += angle_deg * angle_deg;
    }
    return sqrt(fmax(squares - sum * sum / count, 0) / fmax(count - 1, 1));
}

struct field_axes_fit axes_from_field(const struct poses *field, const struct poses *gravity)
{
    struct field_axes_fit fit = {.spread_deg = INFINITY, .next_spread_deg = INFINITY};

    for (int number = 0; number < MOUNTINGS; number++) {
        struct axes tried = mounting(number);
        double spread_deg = dip_spread_deg(&tried, field, gravity);

        if (spread_deg < fit.spread_deg)
            fit = (struct field_axes_fit){tried, spread_deg, fit.spread_deg};
        else
            fit.next_spread_deg = fmin(fit.next_spread_deg, spread_deg);
    }
    return fit;
}
