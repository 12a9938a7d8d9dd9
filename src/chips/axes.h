/* How a three-axis chip is mounted on the wearer. */
#pragma once

#include "base/error.h"
#include "base/sample.h"

/* For each axis of the wearer: the chip's axis that lies along it, and whether it is reversed. */
struct axes {
    int chip_axis[AXES];
    bool reversed[AXES];
};

/* Reads "x y z", "-z +x y" and the like: forward, to the right, toward the feet. */
bool axes_parse(const char *text, struct axes *axes, struct error *error);
void axes_to_wearer(const struct axes *axes, const float chip[AXES], float wearer[AXES]);
void axes_to_chip(const struct axes *axes, const float wearer[AXES], float chip[AXES]);
