#include "formats/local_clock.h"

#include <math.h>
#include <time.h>

#include "base/macros.h"

/* Every zone changes its offset at a whole quarter of an hour. */
#define CACHED_S 900.0
/* A step back by less is jitter. */
#define JITTER_S 5.0
/* How near to the zone's change a step must be, to pass for someone setting the clock. */
#define SETTING_TOLERANCE_S 300.0

static double zone_offset_s(struct local_clock *clock, double unix_s)
{
    if (unix_s < clock->cached_from_s || unix_s >= clock->cached_to_s) {
        time_t time = (time_t)floor(unix_s);
        struct tm local = {0};

        localtime_r(&time, &local);
        clock->cached_from_s = floor(unix_s / CACHED_S) * CACHED_S;
        clock->cached_to_s = clock->cached_from_s + CACHED_S;
        clock->cached_offset_s = (double)local.tm_gmtoff;
    }
    return clock->cached_offset_s;
}

static bool fits(struct local_clock *clock, double local_s, double offset_s)
{
    return zone_offset_s(clock, local_s - offset_s) == offset_s;
}

/* Of a time that comes twice, the first. */
static double first_offset_s(struct local_clock *clock, double local_s)
{
    double before_s = zone_offset_s(clock, local_s - SECONDS_PER_DAY);
    double after_s = zone_offset_s(clock, local_s + SECONDS_PER_DAY);

    return fits(clock, local_s, before_s) || !fits(clock, local_s, after_s) ? before_s : after_s;
}

static void follow(struct local_clock *clock, double local_s)
{
    double step_s = local_s - clock->last_s;

    if (step_s < -JITTER_S) {
        double later_s = zone_offset_s(clock, local_s + SECONDS_PER_DAY);

        if (later_s < clock->offset_s && fits(clock, local_s, later_s))
            clock->offset_s = later_s;
        return;
    }
    double change_s = zone_offset_s(clock, local_s - clock->offset_s) - clock->offset_s;
    bool has_moved = clock->ignores_changes ? fabs(step_s - change_s) <= SETTING_TOLERANCE_S
                                            : step_s >= fabs(change_s);

    if (change_s != 0 && has_moved)
        clock->offset_s = first_offset_s(clock, local_s);
    clock->ignores_changes = change_s != 0 && !has_moved;
}

double local_clock_to_unix(struct local_clock *clock, double local_s)
{
    if (clock->has_started) {
        follow(clock, local_s);
    } else {
        tzset();
        clock->offset_s = first_offset_s(clock, local_s);
    }
    clock->has_started = true;
    clock->last_s = local_s;
    return local_s - clock->offset_s;
}
