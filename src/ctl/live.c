#include "ctl/live.h"

#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "os/status_socket.h"
#include "os/thread.h"

#define POLLS_PER_SECOND lround(1 / SENSORS_POLL_PERIOD_S)
/* Over three minutes of every sensor. */
#define QUEUED_SAMPLES 131072

/* In real time a thread empties the FIFOs, so that the caller may wait on a disk or a terminal. */
struct live {
    struct timeline timeline;
    struct board *board;
    struct sensors *sensors;
    double given_s; /* to the caller */

    bool has_thread;
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t polled;
    bool must_end;
    struct live_second latest;
    bool was_dropped[SENSOR_COUNT];
    size_t first, count;
    struct sample queue[QUEUED_SAMPLES];
};

static volatile sig_atomic_t is_interrupted;

bool live_take_simulate(void *options, const char *argument, struct error *error)
{
    (void)argument;
    (void)error;
    return ((struct live_options *)options)->is_simulated = true;
}

bool live_take_speed(void *options, const char *argument, struct error *error)
{
    return option_speed(argument, &((struct live_options *)options)->speed, error);
}

bool live_settings(const struct command_syntax *syntax, struct command_line *line,
                   const struct live_options *options, struct settings *settings,
                   struct error *error)
{
    if (options->speed > 0 && !options->is_simulated)
        command_line_refuse(syntax, "--speed needs --simulate");
    if (!options->is_simulated)
        command_line_use_installed_settings(line);
    line->settings.fit_usual_sensors = options->is_simulated;
    return command_line_settings(line, settings, error);
}

bool live_daemon_is_running(const struct settings *settings)
{
    static char answer[STATUS_ANSWER_SIZE];
    struct error unused;

    return status_socket_ask(settings->store.path, answer, &unused) != STATUS_NOBODY_THERE;
}

/* Polls up to the next whole second. Polls that were missed are not made up for. */
static void poll_second(struct live *live, const struct sample_sink *sink,
                        struct live_second *second)
{
    double polls = (double)POLLS_PER_SECOND;
    double end_s = floor(timeline_now_s(&live->timeline)) + 1;

    for (double due_s = 0; due_s < end_s;) {
        due_s = (floor(timeline_now_s(&live->timeline) * polls + 1e-6) + 1) / polls;
        timeline_wait(&live->timeline, due_s, NULL, 0);
        sensors_poll(live->sensors, sink);
    }
    second->now_s = end_s;
    sensors_health(live->sensors, second->health);
}

static void enqueue(void *context, const struct sample *sample)
{
    struct live *live = context;

    pthread_mutex_lock(&live->lock);
    bool is_full = live->count == QUEUED_SAMPLES;

    if (!is_full) {
        struct sample *queued = &live->queue[(live->first + live->count++) % QUEUED_SAMPLES];

        *queued = *sample;
        queued->flags |= live->was_dropped[sample->sensor] ? SAMPLE_AFTER_GAP : 0;
    }
    live->was_dropped[sample->sensor] = is_full;
    live->latest.dropped += is_full;
    pthread_mutex_unlock(&live->lock);
}

static void *run_polls(void *context)
{
    struct live *live = context;
    struct live_second second;

    for (bool must_end = false; !must_end;) {
        poll_second(live, &(struct sample_sink){enqueue, live}, &second);
        pthread_mutex_lock(&live->lock);
        second.dropped = live->latest.dropped;
        live->latest = second;
        must_end = live->must_end;
        pthread_cond_signal(&live->polled);
        pthread_mutex_unlock(&live->lock);
    }
    return NULL;
}

static void take_second(struct live *live, const struct sample_sink *sink,
                        struct live_second *second)
{
    double end_s = ++live->given_s;

    pthread_mutex_lock(&live->lock);
    while (live->latest.now_s < end_s)
        pthread_cond_wait(&live->polled, &live->lock);
    *second = live->latest;
    second->now_s = end_s;
    /* The rest of a sensor's batch may lie just past the second, before the next sensor's. */
    while (live->count > 0 && live->queue[live->first].time_s < end_s + SENSORS_POLL_PERIOD_S / 2) {
        struct sample sample = live->queue[live->first];

        live->first = (live->first + 1) % QUEUED_SAMPLES;
        live->count--;
        pthread_mutex_unlock(&live->lock);
        sink->push(sink->context, &sample);
        pthread_mutex_lock(&live->lock);
    }
    pthread_mutex_unlock(&live->lock);
}

static bool has_backlog(struct live *live)
{
    pthread_mutex_lock(&live->lock);
    bool is_behind = live->latest.now_s > live->given_s;

    pthread_mutex_unlock(&live->lock);
    return is_behind;
}

bool live_next_second(struct live *live, const struct sample_sink *sink, struct live_second *second)
{
    if (is_interrupted && !has_backlog(live))
        return false;
    second->dropped = 0;
    if (live->has_thread)
        take_second(live, sink, second);
    else
        poll_second(live, sink, second);
    return true;
}

static void note_signal(int number)
{
    (void)number;
    is_interrupted = true;
}

/* The same signal a second time ends the program, in case its output is stuck for good. */
static void catch_signals(void)
{
    struct sigaction action = {.sa_handler = note_signal, .sa_flags = SA_RESTART | SA_RESETHAND};
    struct sigaction hangup;

    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    /* Under nohup it stays ignored. */
    if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN)
        sigaction(SIGHUP, &action, NULL);
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

static bool start(struct live *live, const struct live_options *options,
                  const struct settings *settings,
                  const struct sensor_settings sensors[SENSOR_COUNT], struct error *error)
{
    if (!settings_have_sensors(settings))
        return error_set(error, "the settings have no sensor; `vitalsctl probe` finds them");
    if (!options->is_simulated && live_daemon_is_running(settings))
        return error_set(error, "vitalsd is using the sensors. Stop it with `sudo systemctl stop "
                                "vitalsd`, and start it again afterwards: nobody is watched over "
                                "in between");
    catch_signals();
    live->timeline = options->speed > 0 ? timeline_virtual(options->speed) : timeline_real();
    /* Every failure below is this one, unless it says otherwise. */
    error_set(error, "out of memory");
    live->board = options->is_simulated ? sim_board_new(&settings->simulation, settings->sensors,
                                                        &live->timeline, error)
                                        : board_linux_new(&live->timeline);
    live->sensors = live->board ? sensors_new(sensors, live->board) : NULL;
    if (!live->sensors || live->timeline.is_virtual)
        return live->sensors != NULL;
    live->has_thread = thread_start(&live->thread, "sensing", run_polls, live, error);
    return live->has_thread;
}

struct live *live_open(const struct live_options *options, const struct settings *settings,
                       const struct sensor_settings sensors[SENSOR_COUNT], struct error *error)
{
    struct live *live = calloc(1, sizeof *live);

    if (!live) {
        error_set(error, "out of memory");
        return NULL;
    }
    pthread_mutex_init(&live->lock, NULL);
    pthread_cond_init(&live->polled, NULL);
    if (start(live, options, settings, sensors, error))
        return live;
    live_close(live);
    return NULL;
}

void live_close(struct live *live)
{
    if (!live)
        return;
    if (live->has_thread) {
        pthread_mutex_lock(&live->lock);
        live->must_end = true;
        pthread_mutex_unlock(&live->lock);
        pthread_join(live->thread, NULL);
    }
    sensors_free(live->sensors);
    board_free(live->board);
    free(live);
}
