#include "os/timeline.h"

#include <errno.h>
#include <math.h>
#include <time.h>

#define NANOSECONDS_PER_SECOND 1e9

static double clock_now_s(clockid_t clock)
{
    struct timespec now;

    clock_gettime(clock, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / NANOSECONDS_PER_SECOND;
}

double monotonic_now_s(void)
{
    return clock_now_s(CLOCK_MONOTONIC);
}

double uptime_now_s(void)
{
    return clock_now_s(CLOCK_BOOTTIME);
}

double wall_now_unix_s(void)
{
    return clock_now_s(CLOCK_REALTIME);
}

struct timeline timeline_real(void)
{
    return (struct timeline){.speed = 1, .started_s = monotonic_now_s()};
}

struct timeline timeline_virtual(double speed)
{
    return (struct timeline){.is_virtual = true, .speed = speed, .started_s = monotonic_now_s()};
}

double timeline_now_s(const struct timeline *timeline)
{
    return timeline->is_virtual ? timeline->virtual_now_s : monotonic_now_s() - timeline->started_s;
}

int timeline_wait(struct timeline *timeline, double until_s, struct pollfd *fds, nfds_t count)
{
    int ready;

    do {
        double wait_s =
            fmax(0, timeline->started_s + until_s / timeline->speed - monotonic_now_s());
        struct timespec wait = {.tv_sec = (time_t)wait_s,
                                .tv_nsec = (long)(fmod(wait_s, 1) * NANOSECONDS_PER_SECOND)};

        ready = count == 0 && wait_s == 0 ? 0 : ppoll(fds, count, &wait, NULL);
    } while (ready < 0 && errno == EINTR);
    if (ready > 0)
        return ready;
    timeline->virtual_now_s = fmax(timeline->virtual_now_s, until_s);
    return 0;
}
