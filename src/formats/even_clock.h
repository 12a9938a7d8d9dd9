/*
 * A sensor samples evenly, but a host stamps the samples when it gets round to them: late, and
 * many at once. This gives them back an even clock, and leaves true gaps as gaps.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/*
 * `stated_s` is one sensor's times over some tens of seconds; `before_s` is the even time of the
 * sample before them, or -INFINITY. `even_s` gets times that rise strictly. Returns false if they
 * were even already, and were only copied.
 */
bool even_clock_fit(const double *stated_s, size_t count, double before_s, double *even_s);
/* For times that are exact already: it only makes them rise. The two arrays may be one. */
void even_clock_keep(const double *stated_s, size_t count, double before_s, double *even_s);
