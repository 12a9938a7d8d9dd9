#include <math.h>
#include <stdlib.h>

#include "daemon/source.h"

struct replay {
    struct recording *recording;
    const struct sample_sink *sink;
    uint64_t samples[SENSOR_COUNT];
};

static void count_and_pass_on(void *state, const struct sample *sample)
{
    struct replay *replay = state;

    replay->samples[sample->sensor]++;
    replay->sink->push(replay->sink->context, sample);
}

static enum read_result poll_replay(void *state, double now_s, const struct sample_sink *sink,
                                    struct error *error)
{
    struct replay *replay = state;

    replay->sink = sink;
    return recording_play(replay->recording, now_s,
                          &(struct sample_sink){count_and_pass_on, replay}, error);
}

static void report_health(const void *state, struct sensor_health health[SENSOR_COUNT])
{
    const struct replay *replay = state;

    for (int sensor = 0; sensor < SENSOR_COUNT; sensor++) {
        health[sensor] = (struct sensor_health){
            .condition = replay->samples[sensor] ? CONDITION_OK : CONDITION_NOT_FITTED,
            .chip = "recording",
            .rate_hz = NAN,
            .samples = replay->samples[sensor],
        };
    }
}

static void close_replay(void *state)
{
    recording_close(((struct replay *)state)->recording);
    free(state);
}

bool source_open_replay(struct source *source, const char *path,
                        const struct recording_options *options, struct error *error)
{
    struct replay *replay = calloc(1, sizeof *replay);

    if (!replay)
        return error_set(error, "out of memory");
    replay->recording = recording_open(path, options, error);
    if (!replay->recording) {
        free(replay);
        return false;
    }
    *source = (struct source){
        .origin = ORIGIN_REPLAY,
        .start_unix_s = recording_start_unix_s(replay->recording),
        .state = replay,
        .poll = poll_replay,
        .health = report_health,
        .close = close_replay,
    };
    return true;
}
