/*
 * Turns a file's local times, in order, into Unix times. Its clock may follow daylight saving or
 * ignore it: which, shows at the change, and either way no hour is lost or doubled.
 */
#pragma once

#include <stdbool.h>

/* All zero to begin with. */
struct local_clock {
    bool has_started;
    bool ignores_changes; /* it ran straight through one */
    double offset_s, last_s;
    double cached_from_s, cached_to_s, cached_offset_s; /* the zone's, in Unix time */
};

/* `local_s` counts from 1970 on the local clock. */
double local_clock_to_unix(struct local_clock *clock, double local_s);
