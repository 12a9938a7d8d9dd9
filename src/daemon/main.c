#include <errno.h>
#include <math.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/signalfd.h>
#include <time.h>

#include "daemon/arguments.h"
#include "daemon/reload.h"
#include "daemon/supervisor.h"
#include "os/log.h"

/* How long the broker is given for the backlog: at a recording's end, and when told to stop. */
#define FINISH_WAIT_S 5.0
#define STOP_WAIT_S 2.0

/* Call before any thread starts, so that all of them inherit the mask. */
static int open_stop_signals(void)
{
    sigset_t signals;

    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    sigemptyset(&signals);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, SIGHUP);
    sigprocmask(SIG_BLOCK, &signals, NULL);
    /* That one is the supervisor's. */
    sigdelset(&signals, SIGHUP);
    return signalfd(-1, &signals, SFD_CLOEXEC);
}

static struct timeline start_timeline(const struct arguments *arguments)
{
    if (!isnan(arguments->speed))
        return timeline_virtual(arguments->speed);
    return arguments->origin == ORIGIN_REPLAY ? timeline_virtual(1) : timeline_real();
}

static double choose_start_unix_s(const struct arguments *arguments, const struct sensing_job *job)
{
    if (!isnan(arguments->start_unix_s))
        return arguments->start_unix_s;
    if (!job->timeline->is_virtual || !isnan(job->source.start_unix_s))
        return job->source.start_unix_s;
    if (job->timeline->speed == 1)
        return wall_now_unix_s();
    /* No longer the time of day anyway, so let the run's minutes be whole rows. */
    return floor(wall_now_unix_s() / SECONDS_PER_MINUTE) * SECONDS_PER_MINUTE;
}

static bool open_source(struct source *source, const struct arguments *arguments,
                        const struct settings *settings, struct timeline *timeline,
                        struct error *error)
{
    if (arguments->origin == ORIGIN_REPLAY)
        return source_open_replay(source, arguments->replay_path, &arguments->line.recording,
                                  error);
    if (!settings_have_sensors(settings))
        log_warning("no sensor is fitted: add a section such as [optical] to the settings");
    return source_open_chips(source, arguments->origin, settings, timeline, error);
}

static enum sensing_end sense_supervised(const struct arguments *arguments,
                                         const struct settings *settings, struct sensing_job *job,
                                         struct error *error)
{
    struct supervisor *supervisor = supervisor_start(arguments, settings, job, error);

    if (!supervisor)
        return SENSING_FAILED;
    enum sensing_end end = sensing_run(job, error);

    supervisor_stop(supervisor);
    sensing_change_free(atomic_exchange(&job->change, NULL));
    return end;
}

static enum sensing_end sense(const struct arguments *arguments, const struct settings *settings,
                              struct delivery *delivery, int stop_fd, struct error *error)
{
    struct timeline timeline = start_timeline(arguments);
    enum sensing_end end = SENSING_FAILED;
    struct sensing_job job = {
        .timeline = &timeline,
        .monitor = monitor_new(&settings->monitor),
        .delivery = delivery,
        .alarms = settings->alarms,
        .clock_needs_sync = settings->store.clock_needs_sync,
        .stop_fd = stop_fd,
        .duration_s = arguments->duration_s,
    };

    if (!job.monitor) {
        error_set(error, "out of memory");
    } else if (open_source(&job.source, arguments, settings, &timeline, error)) {
        job.start_unix_s = choose_start_unix_s(arguments, &job);
        end = sense_supervised(arguments, settings, &job, error);
        job.source.close(job.source.state);
    }
    monitor_free(job.monitor);
    return end;
}

static bool run(const struct arguments *arguments, struct error *error)
{
    static struct settings settings;

    if (!command_line_settings(&arguments->line, &settings, error))
        return false;
    if (arguments->only_checks_config) {
        if (!reload_check(&settings, error))
            return false;
        puts("The settings are valid.");
        return true;
    }
    int stop_fd = open_stop_signals();

    if (stop_fd < 0 || !log_start_writer())
        return error_set(error, "cannot start: %s", strerror(errno));
    struct delivery *delivery = delivery_start(&settings, arguments->origin, error);

    if (!delivery)
        return false;
    enum sensing_end end = sense(arguments, &settings, delivery, stop_fd, error);

    if (end == SENSING_FINISHED)
        delivery_finish_review(delivery);
    bool all_stored =
        delivery_stop(delivery, end == SENSING_FINISHED ? FINISH_WAIT_S : STOP_WAIT_S);

    if (end == SENSING_FAILED)
        return false;
    return all_stored || error_set(error, "not every row could be stored");
}

int main(int argc, char **argv)
{
    struct arguments arguments = arguments_parse(argc, argv);
    struct error error;

    /* Now, so that no later look at the time zone reads the disk. */
    tzset();
    bool done = run(&arguments, &error);

    if (!done)
        log_error("%s", error.text);
    log_flush();
    return done ? EXIT_SUCCESS : EXIT_FAILURE;
}
