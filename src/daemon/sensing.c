#include "daemon/sensing.h"

#include <math.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

#include "daemon/caregiver.h"
#include "daemon/clock_watch.h"
#include "daemon/health_watch.h"
#include "formats/iso_time.h"
#include "os/log.h"

#define POLLS_PER_SECOND ((int64_t)(1 / SENSORS_POLL_PERIOD_S + 0.5))
/* A second this overdue was missed in a stall: the FIFOs no longer hold its samples. */
#define STALL_S 0.5
/* Labels are whole seconds, so they may be half of one off without having to move. */
#define RELABEL_S 0.75

struct sensing {
    struct sensing_job *job;
    int64_t seconds_ended;
    int64_t zero_unix_s; /* the label of the timeline's zero */
    const char *advice;
    struct health_watch health;
    struct alarm_watch alarms;
    struct caregiver caregiver;
    struct clock_watch clock; /* stays zeros if the run does not follow the wall clock */
    int64_t newest_trusted_unix_s;
    struct trouble_log clock_log;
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
static void end_minute(struct sensing *sensing, const struct time_mark *mark)
{
    int64_t last_unix_s = now_unix_s(sensing) - 1;
    struct minute_record record = {.mark = *mark};

    if (!monitor_end_minute(sensing->job->monitor, &record.minute))
        return;
    record.minute.unix_s = last_unix_s - seconds_into_minute(last_unix_s);
    delivery_post_minute(sensing->job->delivery, &record);
    if (!mark->is_doubtful)
        sensing->newest_trusted_unix_s = record.minute.unix_s;
}

static void tell_time(struct sensing *sensing, int64_t unix_s)
{
    delivery_set_time(sensing->job->delivery, unix_s, &sensing->clock.health.mark);
}

static void report_step(struct sensing *sensing, double step_s)
{
    char before[ISO_TIME_SIZE];
    struct error words;

    error_set(&words, "the clock was stepped by %+.0f s, from %s", step_s,
              iso_time_format(now_unix_s(sensing) + 1 - llround(step_s), before));
    trouble_log_report(&sensing->clock_log, &words);
    struct event event = event_of(EVENT_CLOCK_STEP, "clock", words.text);

    tell_time(sensing, now_unix_s(sensing) + 1);
    delivery_post_event(sensing->job->delivery, &event);
}

static void follow_wall_clock(struct sensing *sensing)
{
    struct time_mark old_mark = sensing->clock.health.mark;
    struct clock_facts facts = {system_clock_read(), sensing->job->clock_needs_sync,
                                sensing->newest_trusted_unix_s};
    double zero_unix_s = facts.reading.unix_s - timeline_now_s(sensing->job->timeline);
    struct clock_news news = clock_watch_update(&sensing->clock, &facts);

    if (fabs(zero_unix_s - (double)sensing->zero_unix_s) >= RELABEL_S) {
        end_minute(sensing, &old_mark);
        sensing->zero_unix_s = llround(zero_unix_s);
    }
    if (news.must_redate)
        delivery_post_redating(sensing->job->delivery, &news.redating);
    if (news.must_redate || news.step_s != 0)
        delivery_ask_review(sensing->job->delivery, now_unix_s(sensing), false);
    if (news.step_s == 0)
        return;
    report_step(sensing, news.step_s);
    alarm_watch_redate(&sensing->alarms, llround(news.step_s));
}

static void end_second(struct sensing *sensing, bool is_live)
{
    const struct sensing_job *job = sensing->job;
    struct vitals vitals;
    struct event event;
    struct events events;

    events.count = 0;
    sensing->seconds_ended++;
    tell_time(sensing, now_unix_s(sensing));
    if (sensing->alarms.must_resume_fall)
        monitor_resume_fall(job->monitor);
    sensing->alarms.must_resume_fall = false;
    monitor_end_second(job->monitor, (double)sensing->seconds_ended, &vitals);
    caregiver_note_activity(&sensing->caregiver, &vitals);
    sensing->advice = vitals_advice(&vitals);
    while (monitor_next_event(job->monitor, &event))
        events_add(&events, &event);
    alarm_watch_second(&sensing->alarms, now_unix_s(sensing), &vitals, &sensing->health.last,
                       &events);
    if (is_live)
        delivery_post_state(job->delivery, &vitals);
    if (seconds_into_minute(now_unix_s(sensing)) == 0)
        end_minute(sensing, &sensing->clock.health.mark);
    if (now_unix_s(sensing) % HISTORY_STEP_S == 0)
        delivery_ask_review(job->delivery, now_unix_s(sensing), false);
}

/* For the second that is about to end. */
static void watch_health(struct sensing *sensing)
{
    const struct sensing_job *job = sensing->job;
    struct sensing_health health = {.clock = sensing->clock.health};
    char *optical_detail = health.sensors[SENSOR_OPTICAL].detail;

    job->source.health(job->source.state, health.sensors);
    if (job->source.bedside)
        bedside_health(job->source.bedside, &health.bedside);
    for (int sensor = 0; sensor < SENSOR_COUNT; sensor++)
        monitor_set_fault(job->monitor, sensor,
                          health.sensors[sensor].condition == CONDITION_FAULT);
    if (sensing->advice && !*optical_detail)
        snprintf(optical_detail, SENSOR_DETAIL_SIZE, "%s", sensing->advice);
    tell_time(sensing, now_unix_s(sensing) + 1);
    health_watch_update(&sensing->health, &health, (double)sensing->seconds_ended, job->delivery);
}

void sensing_change_free(struct sensing_change *change)
{
    if (!change)
        return;
    if (change->source.state)
        change->source.close(change->source.state);
    monitor_free(change->monitor);
    free(change);
}

/* Between two seconds. What is swapped out goes with the change. */
static void take_change(struct sensing *sensing)
{
    struct sensing_job *job = sensing->job;
    struct sensing_change *change = atomic_exchange(&job->change, NULL);

    if (!change)
        return;
    job->alarms = change->alarms;
    job->clock_needs_sync = change->clock_needs_sync;
    if (change->source.state) {
        struct source old = job->source;

        job->source = change->source;
        change->source = old;
    }
    if (change->monitor) {
        struct monitor *old = job->monitor;

        monitor_inherit(change->monitor, old);
        job->monitor = change->monitor;
        change->monitor = old;
        caregiver_repeat_choice(&sensing->caregiver);
    }
    delivery_ask_review(job->delivery, now_unix_s(sensing), false);
    sensing_change_free(change);
}

static int interrupt_fd(const struct sensing_job *job)
{
    bool has_one = job->source.interrupt_fd && !job->timeline->is_virtual;

    return has_one ? job->source.interrupt_fd(job->source.state) : -1;
}

/* Until that poll is due, or a chip interrupts. Returns false if the run is to stop. */
static bool wait_for_poll(struct sensing *sensing, int64_t poll)
{
    struct pollfd fds[] = {{.fd = sensing->job->stop_fd, .events = POLLIN},
                           {.fd = interrupt_fd(sensing->job), .events = POLLIN}};
    struct timeline *timeline = sensing->job->timeline;
    bool ends_second = poll % POLLS_PER_SECOND == 0;

    /* At full speed, looking for a signal at every poll would cost more than the poll. */
    nfds_t watched = ends_second || isfinite(timeline->speed) ? COUNT_OF(fds) : 0;

    do {
        if (watched)
            delivery_beat(sensing->job->delivery);
        if (timeline_wait(timeline, (double)poll / POLLS_PER_SECOND, fds, watched) > 0 &&
            fds[0].revents)
            return false;
    } while (ends_second && timeline->is_virtual &&
             !delivery_wait_for_room(sensing->job->delivery));
    if (watched)
        caregiver_take_commands(&sensing->caregiver);
    return true;
}

/* After a turn at `now_s` that waited for that poll. */
static int64_t next_poll(int64_t poll, double now_s)
{
    double polls = now_s * POLLS_PER_SECOND;
    bool is_early = now_s < (double)poll / POLLS_PER_SECOND;

    /* An interrupt's turn stands for a poll that is near, unless that one ends a second. */
    if (is_early && (poll % POLLS_PER_SECOND == 0 || polls < (double)poll - 1))
        return poll;
    /* Polls that were missed are not made up for. */
    return (polls >= (double)poll + 1 ? (int64_t)polls : poll) + 1;
}

static enum sensing_end run_polls(struct sensing *sensing, struct error *error)
{
    const struct sensing_job *job = sensing->job;

    for (int64_t poll = 1; wait_for_poll(sensing, poll);) {
        double now_s = timeline_now_s(job->timeline);
        struct sample_sink sink = monitor_sink(job->monitor);

        while ((double)sensing->seconds_ended + 1 + STALL_S < now_s)
            end_second(sensing, false);
        enum read_result result = job->source.poll(job->source.state, now_s, &sink, error);

        if (result != READ_MORE)
            return result == READ_END ? SENSING_FINISHED : SENSING_FAILED;
        caregiver_serve_bedside(&sensing->caregiver);
        if ((double)sensing->seconds_ended + 1 <= now_s) {
            if (isnan(job->start_unix_s))
                follow_wall_clock(sensing);
            watch_health(sensing);
            end_second(sensing, true);
            take_change(sensing);
        }
        if (now_s >= job->duration_s)
            return SENSING_FINISHED;
        poll = next_poll(poll, now_s);
    }
    return SENSING_STOPPED;
}

enum sensing_end sensing_run(struct sensing_job *job, struct error *error)
{
    struct sensing sensing = {
        .job = job,
        .alarms = {.delivery = job->delivery, .settings = &job->alarms},
        .caregiver = {.job = job, .alarms = &sensing.alarms},
        .newest_trusted_unix_s = delivery_newest_trusted(job->delivery),
    };

    if (isnan(job->start_unix_s))
        follow_wall_clock(&sensing);
    else
        sensing.zero_unix_s = llround(job->start_unix_s);
    tell_time(&sensing, now_unix_s(&sensing));
    alarm_watch_restore(&sensing.alarms);
    delivery_ask_review(job->delivery, now_unix_s(&sensing), false);
    enum sensing_end end = run_polls(&sensing, error);

    /* Samples since the last whole second belong in the part minute too. */
    if (monitor_second_has_samples(job->monitor))
        end_second(&sensing, false);
    end_minute(&sensing, &sensing.clock.health.mark);
    if (sensing.health.next_report_s > 0)
        delivery_post_health(job->delivery, &sensing.health.last);
    if (end == SENSING_FINISHED)
        delivery_ask_review(job->delivery, now_unix_s(&sensing), true);
    return end;
}
