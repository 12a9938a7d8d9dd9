/* Natural cubic splines through evenly indexed values with holes. */
#pragma once

#include <stdbool.h>

/*
 * Replaces the NANs between values at most `longest_step` apart. A longer hole stays, and the
 * values on its two sides belong to different splines. False: out of memory.
 */
bool spline_fill(float *values, int count, int longest_step);
