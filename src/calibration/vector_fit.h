/* A three-axis chip's errors and mounting, from what it reads in still poses. Pure. */
#pragma once

#include <stddef.h>

#include "chips/axes.h"
#include "chips/axis_errors.h"

#define MOST_POSES 40

/* In the chip's own axes. */
struct poses {
    size_t count;
    float at[MOST_POSES][AXES];
};

struct sphere_fit {
    struct axis_errors errors;
    double radius;
    double misfit;   /* the root mean square, as a share of the radius */
    double dilution; /* how many times a pose's error the least certain result may be off */
};

/*
 * The errors that put all poses on a sphere. With a `radius` of 0 it is not known, and the gains
 * multiply to 1. False if the poses do not determine them.
 */
bool sphere_fit(const struct poses *poses, double radius, struct sphere_fit *fit);

double vector_length(const float vector[AXES]);
double vector_angle_deg(const float one[AXES], const float other[AXES]);

/* The mounting from gravity when standing and on the back. Returns how far that is off, in degrees.
 */
double axes_from_gravity(const float standing[AXES], const float on_back[AXES], struct axes *axes);

struct field_axes_fit {
    struct axes axes;
    double spread_deg, next_spread_deg; /* of the field's dip: for these axes, and the next best */
};

/* The mounting that keeps the angle between field and gravity, which is in the wearer's frame. */
struct field_axes_fit axes_from_field(const struct poses *field, const struct poses *gravity);
