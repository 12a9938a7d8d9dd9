#include "daemon/supervisor.h"

#include <errno.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/signalfd.h>
#include <systemd/sd-daemon.h>
#include <unistd.h>

#include "daemon/status_report.h"
#include "os/log.h"
#include "os/status_socket.h"
#include "os/thread.h"
#include "os/trouble_log.h"

#define TURN_S 1.0
#define FEEDS_PER_WATCHDOG_PERIOD 4
#define MICROSECONDS_PER_SECOND 1e6

enum watched {
    WATCHED_STOP,
    WATCHED_HANGUP,
    WATCHED_STATUS,
    WATCHED_COUNT,
};

struct supervisor {
    pthread_t thread;
    struct pollfd fds[WATCHED_COUNT];
    struct reload reload;
    bool has_watchdog;
    double turn_s;
    char told_line[STATUS_LINE_SIZE];
    struct trouble_log stall_log;
};

static void tell_status(struct supervisor *self)
{
    char line[STATUS_LINE_SIZE];

    status_line(&self->reload, line);
    if (strcmp(line, self->told_line) == 0)
        return;
    sd_notifyf(0, "STATUS=%s", line);
    memcpy(self->told_line, line, sizeof line);
}

static void feed_watchdog(struct supervisor *self)
{
    const char *stalled = status_stalled_thread(self->reload.job->delivery);
    struct error trouble;

    if (stalled) {
        error_set(&trouble, "the %s thread makes no progress", stalled);
        trouble_log_report(&self->stall_log, &trouble);
        return;
    }
    if (trouble_log_clear(&self->stall_log))
        log_info("every thread makes progress again");
    if (self->has_watchdog)
        sd_notify(0, "WATCHDOG=1");
}

static void reload(struct supervisor *self)
{
    struct signalfd_siginfo ignored;

    if (read(self->fds[WATCHED_HANGUP].fd, &ignored, sizeof ignored) < 0)
        return;
    sd_notifyf(0, "RELOADING=1\nMONOTONIC_USEC=%.0f", monotonic_now_s() * MICROSECONDS_PER_SECOND);
    reload_now(&self->reload);
    tell_status(self);
    sd_notify(0, "READY=1");
}

static void answer_status(struct supervisor *self)
{
    char *report = status_report(&self->reload);

    status_socket_answer(self->fds[WATCHED_STATUS].fd, report ? report : "");
    free(report);
}

static void *run(void *context)
{
    struct supervisor *self = context;

    tell_status(self);
    sd_notify(0, "READY=1");
    while (!self->fds[WATCHED_STOP].revents) {
        feed_watchdog(self);
        if (poll(self->fds, WATCHED_COUNT, (int)ceil(self->turn_s * 1e3)) < 0)
            continue;
        if (self->fds[WATCHED_HANGUP].revents)
            reload(self);
        if (self->fds[WATCHED_STATUS].revents)
            answer_status(self);
        tell_status(self);
    }
    sd_notify(0, "STOPPING=1\nSTATUS=stopping");
    return NULL;
}

static bool open_descriptors(struct supervisor *self, struct error *error)
{
    sigset_t hangup;
    struct error trouble;

    sigemptyset(&hangup);
    sigaddset(&hangup, SIGHUP);
    for (int i = 0; i < WATCHED_COUNT; i++)
        self->fds[i] = (struct pollfd){.fd = -1, .events = POLLIN};
    self->fds[WATCHED_STOP].fd = eventfd(0, EFD_CLOEXEC);
    self->fds[WATCHED_HANGUP].fd = signalfd(-1, &hangup, SFD_CLOEXEC | SFD_NONBLOCK);
    if (self->fds[WATCHED_STOP].fd < 0 || self->fds[WATCHED_HANGUP].fd < 0)
        return error_set(error, "cannot start: %s", strerror(errno));
    self->fds[WATCHED_STATUS].fd = status_socket_listen(self->reload.in_force.store.path, &trouble);
    /* No reason to leave the wearer unmonitored. */
    if (self->fds[WATCHED_STATUS].fd < 0)
        log_warning("'vitalsctl status' will not find this daemon: %s", trouble.text);
    return true;
}

static void destroy(struct supervisor *self)
{
    for (int i = 0; i < WATCHED_COUNT; i++) {
        if (self->fds[i].fd >= 0)
            close(self->fds[i].fd);
    }
    free(self);
}

struct supervisor *supervisor_start(const struct arguments *arguments,
                                    const struct settings *settings, struct sensing_job *job,
                                    struct error *error)
{
    struct supervisor *self = calloc(1, sizeof *self);
    uint64_t period_us = 0;

    if (!self) {
        error_set(error, "out of memory");
        return NULL;
    }
    self->reload.arguments = arguments;
    self->reload.job = job;
    self->reload.in_force = *settings;
    self->has_watchdog = sd_watchdog_enabled(0, &period_us) > 0;
    self->turn_s = TURN_S;
    if (self->has_watchdog)
        self->turn_s =
            fmin(TURN_S, (double)period_us / MICROSECONDS_PER_SECOND / FEEDS_PER_WATCHDOG_PERIOD);
    delivery_beat(job->delivery);
    if (open_descriptors(self, error) &&
        thread_start(&self->thread, "supervisor", run, self, error))
        return self;
    destroy(self);
    return NULL;
}

void supervisor_stop(struct supervisor *self)
{
    eventfd_write(self->fds[WATCHED_STOP].fd, 1);
    pthread_join(self->thread, NULL);
    destroy(self);
}
