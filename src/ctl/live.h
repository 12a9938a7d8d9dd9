/* The fitted sensors, real or simulated, for the commands that read them in the daemon's place. */
#pragma once

#include "config/options.h"

struct live_options {
    bool is_simulated;
    double speed; /* 0: real time */
};

/* For a command's table of options. Its context must begin with a struct live_options. */
bool live_take_simulate(void *options, const char *argument, struct error *error);
bool live_take_speed(void *options, const char *argument, struct error *error);
/* clang-format off */
#define LIVE_OPTIONS \
    {"simulate", NULL, "use simulated chips; see simulation.script", live_take_simulate}, \
    {"speed", "N|max", "with --simulate: seconds for each real one", live_take_speed}
/* clang-format on */

/* Loads the installed settings unless others are named, or the chips are simulated. */
bool live_settings(const struct command_syntax *syntax, struct command_line *line,
                   const struct live_options *options, struct settings *settings,
                   struct error *error);
bool live_daemon_is_running(const struct settings *settings);

struct live;

/*
 * Reads `sensors`; a simulation mounts its chips as `settings` has them. Refuses while the daemon
 * runs. From here on SIGINT, SIGTERM and SIGHUP only end live_next_second().
 */
struct live *live_open(const struct live_options *options, const struct settings *settings,
                       const struct sensor_settings sensors[SENSOR_COUNT], struct error *error);
/* Shuts the chips down. */
void live_close(struct live *live);

struct live_second {
    double now_s;
    struct sensor_health health[SENSOR_COUNT];
    uint64_t dropped; /* samples so far that the caller was minutes too late for */
};

/* Pushes the next second's samples. False once a signal has asked to stop. */
bool live_next_second(struct live *live, const struct sample_sink *sink,
                      struct live_second *second);
