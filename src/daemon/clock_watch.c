#include "daemon/clock_watch.h"

#include <math.h>

/* The two clocks are slewed together, so a larger change between them is a step. */
#define CLOCK_STEP_S 0.75
/* NTP outweighs the newest row after this long, or one row from the future would mark all others.
 */
#define NTP_PROVEN_S 3600
/*
 * After a power cut the router that serves the time may itself be wrong for a while. So in a run's
 * first day, a step between two trusted times is taken to correct the first.
 */
#define PROVISIONAL_S 86400

static const char doubt_of_sync[] = "NTP has not set the clock";
static const char doubt_of_order[] = "the clock is behind the newest stored minute";

static const char *find_doubt(const struct clock_watch *watch, const struct clock_facts *facts)
{
    bool ntp_is_proven = watch->was_synchronised &&
                         facts->reading.uptime_s - watch->synchronised_since_s >= NTP_PROVEN_S;

    /* A minute's row is dated at its start, so a right clock is never behind it. */
    if (facts->reading.unix_s + CLOCK_STEP_S < (double)facts->newest_trusted_unix_s &&
        !ntp_is_proven)
        return doubt_of_order;
    return facts->needs_sync && !watch->was_synchronised ? doubt_of_sync : NULL;
}

/* Returns the step since the last reading. */
static double follow(struct clock_watch *watch, const struct clock_reading *reading)
{
    double boot_unix_s = reading->unix_s - reading->uptime_s;
    double step_s = boot_unix_s - watch->boot_unix_s;

    if (!watch->health.mark.is_from_clock) {
        watch->started_s = reading->uptime_s;
        step_s = 0;
    } else if (fabs(step_s) < CLOCK_STEP_S) {
        return 0;
    } else {
        watch->health.steps++;
    }
    watch->boot_unix_s = boot_unix_s;
    watch->was_synchronised = watch->is_set = false;
    return step_s;
}

struct clock_news clock_watch_update(struct clock_watch *watch, const struct clock_facts *facts)
{
    const struct clock_reading *reading = &facts->reading;
    struct clock_health *health = &watch->health;
    bool was_trusted = watch->is_set;
    struct clock_news news = {.step_s = follow(watch, reading)};

    /* A clock that was set stays right for weeks after NTP has gone away. */
    if (reading->is_synchronised && !watch->was_synchronised) {
        watch->was_synchronised = true;
        watch->synchronised_since_s = reading->uptime_s;
    }
    health->is_synchronised = reading->is_synchronised;
    health->doubt = find_doubt(watch, facts);
    bool is_provisional = reading->uptime_s - watch->started_s < PROVISIONAL_S;

    health->mark = (struct time_mark){
        .is_from_clock = true,
        .is_doubtful = health->doubt != NULL,
        .is_final = !health->doubt && !is_provisional,
        .boot_unix_s = llround(watch->boot_unix_s),
    };
    /* A clock set by hand stays in doubt, but is still the best word on when earlier rows were. */
    news.must_redate =
        health->doubt ? news.step_s != 0 && health->doubt != doubt_of_order : !watch->is_set;
    watch->is_set = !health->doubt;
    news.redating = (struct redating){
        .now_unix_s = llround(reading->unix_s),
        .mark = health->mark,
        .takes_whole_run = was_trusted && !health->doubt && is_provisional,
    };
    return news;
}
