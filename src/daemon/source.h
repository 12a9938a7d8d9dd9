/* Where the daemon's samples come from: chips, real or simulated, or a recording. */
#pragma once

#include "base/health.h"
#include "chips/bedside.h"
#include "config/settings.h"
#include "formats/recording.h"
#include "os/timeline.h"

struct source {
    enum origin origin;
    double start_unix_s; /* if the source has a date of its own; else NAN */
    void *state;
    /* Pushes the samples up to now. READ_END: there were none as late as that. */
    enum read_result (*poll)(void *state, double now_s, const struct sample_sink *sink,
                             struct error *error);
    void (*health)(const void *state, struct sensor_health health[SENSOR_COUNT]);
    void (*close)(void *state);
    /* Readable when a poll is worth making now; negative if there is none. May be NULL. */
    int (*interrupt_fd)(const void *state);
    struct bedside *bedside; /* part of the state; NULL for a recording */
};

bool source_open_chips(struct source *source, enum origin origin, const struct settings *settings,
                       struct timeline *timeline, struct error *error);
bool source_open_replay(struct source *source, const char *path,
                        const struct recording_options *options, struct error *error);
