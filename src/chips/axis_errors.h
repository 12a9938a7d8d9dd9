/* How a three-axis chip errs. In its own axes and unit, it reads gain * truth + offset. */
#pragma once

#include "base/error.h"
#include "base/sample.h"

struct axis_errors {
    float offset[AXES];
    float gain[AXES];
};

#define AXIS_ERRORS_NONE ((struct axis_errors){.gain = {1, 1, 1}})

/* Reads three numbers from `lowest` to `highest`, between spaces or commas. */
bool axis_numbers_parse(const char *text, double lowest, double highest, float numbers[AXES],
                        struct error *error);
void axis_errors_add(const struct axis_errors *errors, float vector[AXES]);
void axis_errors_remove(const struct axis_errors *errors, float vector[AXES]);
