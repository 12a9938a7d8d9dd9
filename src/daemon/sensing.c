#include "daemon/sensing.h"

#include <math.h>
#include <stdio.h>

#include "daemon/health_watch.h"

#define POLLS_PER_SECOND ((int64_t)(1 / SENSORS_POLL_PERIOD_S + 0.5))
/* A second this overdue was missed in a stall: the FIFOs no longer hold its samples. */
#define STALL_S 0.5
/* The two clocks are slewed together, so a larger change between them is a step. */
#define CLOCK_STEP_S 0.75

struct sensing {
    struct sensing_job job;
    int64_t seconds_ended;
    int64_t zero_unix_s; /* the label of the timeline's zero */
    const char *advice;
    struct health_watch health;
};

static int64_t now_unix_s(const struct sensing *sensing)
{
    return sensing->zero_unix_s + sensing->seconds_ended;
}

static int64_t seconds_into_minute(int64_t unix_s)
{
    return (unix_s % SECONDS_PER_MINUTE + SECONDS_PER_MINUTE) % SECONDS_PER_MINUTE;
}

/* Ends the minute that holds the last ended second. */
static void end_minute(struct sensing *sensing)
{
    int64_t last_unix_s = now_unix_s(sensing) - 1;
    struct minute minute;

    if (!monitor_end_minute(sensing->job.monitor, &minute))
        return;
    minute.unix_s = last_unix_s - seconds_into_minute(last_unix_s);
    delivery_post_minute(sensing->job.delivery, &minute);
}

static double wall_zero_unix_s(const struct sensing *sensing)
{
    return wall_now_unix_s() - timeline_now_s(sensing->job.timeline);
}

static void follow_wall_clock(struct sensing *sensing)
{
    double zero_unix_s = wall_zero_unix_s(sensing);

    if (fabs(zero_unix_s - (double)sensing->zero_unix_s) < CLOCK_STEP_S)
        return;
    end_minute(sensing);
    sensing->zero_unix_s = llround(zero_unix_s);
}

static void end_second(struct sensing *sensing, bool is_live)
{
    struct vitals vitals;

    sensing->seconds_ended++;
    monitor_end_second(sensing->job.monitor, (double)sensing->seconds_ended, &vitals);
    sensing->advice = vitals_advice(&vitals);
    if (is_live)
        delivery_post_state(sensing->job.delivery, now_unix_s(sensing), &vitals);
    if (seconds_into_minute(now_unix_s(sensing)) == 0)
        end_minute(sensing);
}

static void watch_health(struct sensing *sensing)
{
    const struct source *source = sensing->job.source;
    struct sensor_health health[SENSOR_COUNT];

    source->health(source->state, health);
    for (int sensor = 0; sensor < SENSOR_COUNT; sensor++)
        monitor_set_fault(sensing->job.monitor, sensor,
                          health[sensor].condition == CONDITION_FAULT);
    if (sensing->advice && !*health[SENSOR_OPTICAL].detail)
        snprintf(health[SENSOR_OPTICAL].detail, SENSOR_DETAIL_SIZE, "%s", sensing->advice);
    if (health_watch_update(&sensing->health, health, (double)sensing->seconds_ended))
        delivery_post_health(sensing->job.delivery, now_unix_s(sensing), health);
}

/* Returns false if the run is to stop. */
static bool wait_for_poll(struct sensing *sensing, int64_t poll)
{
    struct pollfd stop = {.fd = sensing->job.stop_fd, .events = POLLIN};
    struct timeline *timeline = sensing->job.timeline;
    bool ends_second = poll % POLLS_PER_SECOND == 0;

    /* At full speed, looking for a signal at every poll would cost more than the poll. */
    nfds_t watched = ends_second || isfinite(timeline->speed);

    do {
        if (timeline_wait(timeline, (double)poll / POLLS_PER_SECOND, &stop, watched) > 0)
            return false;
    } while (ends_second && timeline->is_virtual && !delivery_wait_for_room(sensing->job.delivery));
    return true;
}

static enum sensing_end run_polls(struct sensing *sensing, struct error *error)
{
    const struct sensing_job *job = &sensing->job;
    struct sample_sink sink = monitor_sink(job->monitor);

    for (int64_t poll = 1; wait_for_poll(sensing, poll); poll++) {
        double now_s = timeline_now_s(job->timeline);

        while ((double)sensing->seconds_ended + 1 + STALL_S < now_s)
            end_second(sensing, false);
        enum read_result result = job->source->poll(job->source->state, now_s, &sink, error);

        if (result != READ_MORE)
            return result == READ_END ? SENSING_FINISHED : SENSING_FAILED;
        if ((double)sensing->seconds_ended + 1 <= now_s) {
            if (isnan(job->start_unix_s))
                follow_wall_clock(sensing);
            watch_health(sensing);
            end_second(sensing, true);
        }
        if (now_s >= job->duration_s)
            return SENSING_FINISHED;
        /* Polls that were missed are not made up for. */
        if (now_s * POLLS_PER_SECOND >= (double)poll + 1)
            poll = (int64_t)(now_s * POLLS_PER_SECOND);
    }
    return SENSING_STOPPED;
}

enum sensing_end sensing_run(const struct sensing_job *job, struct error *error)
{
    struct sensing sensing = {.job = *job};

    sensing.zero_unix_s =
        llround(isnan(job->start_unix_s) ? wall_zero_unix_s(&sensing) : job->start_unix_s);
    enum sensing_end end = run_polls(&sensing, error);

    /* Samples since the last whole second belong in the part minute too. */
    if (monitor_second_has_samples(job->monitor))
        end_second(&sensing, false);
    end_minute(&sensing);
    return end;
}
