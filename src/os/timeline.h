/*
 * The time of a run, in seconds from its start. A real timeline is the monotonic clock. A virtual
 * one moves only when it is waited on, so a replay or a simulation gives the same result at any
 * speed and on a busy machine.
 */
#pragma once

#include <poll.h>
#include <stdbool.h>

struct timeline {
    bool is_virtual;
    double speed; /* virtual seconds in a real one; INFINITY never sleeps */
    double started_s;
    double virtual_now_s;
};

double monotonic_now_s(void);
double uptime_now_s(void);
double wall_now_unix_s(void);

struct timeline timeline_real(void);
struct timeline timeline_virtual(double speed);
double timeline_now_s(const struct timeline *timeline);
/* Waits until `until_s` or until a descriptor is ready. Returns how many are ready. */
int timeline_wait(struct timeline *timeline, double until_s, struct pollfd *fds, nfds_t count);
