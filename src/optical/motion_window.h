/* Light and acceleration, band-passed alike on one grid, so that they match sample for sample. */
#pragma once

#include "base/sample.h"
#include "dsp/biquad.h"
#include "dsp/resampler.h"
#include "dsp/ring.h"
#include "optical/wave.h"

#define MOTION_RATE_HZ 25
#define MOTION_WINDOW ((size_t)WAVE_WINDOW_S * MOTION_RATE_HZ)
/* How far before the window the acceleration may be read. */
#define MOTION_PAST ((size_t)12)
/* How far one sensor may be ahead of the other. */
#define MOTION_LEAD ((size_t)2 * MOTION_RATE_HZ)
#define MOTION_KEPT (MOTION_PAST + MOTION_WINDOW + MOTION_LEAD)

struct motion_channel {
    struct biquad highpass, lowpass;
    struct ring values; /* zeros before the start */
    float storage[RING_STORAGE(MOTION_KEPT)];
};

/* An unbroken run of one sensor's samples. All zeros is none. It cannot be copied. */
struct motion_stream {
    size_t channel_count;
    double time_s;     /* of the latest sample */
    double first_cell; /* cells are numbered from the run's start */
    double end_cell;   /* past the latest */
    struct resampler resampler;
    struct motion_channel channels[AXES];
};

/* The latest MOTION_WINDOW cells that both streams have. */
struct motion_window {
    size_t light_count;
    const float *light[WAVE_CHANNELS];
    const float *axes[AXES];
};

void motion_stream_start(struct motion_stream *stream, size_t channel_count, double time_s,
                         const float *values);
void motion_stream_push(struct motion_stream *stream, double time_s, const float *values);
void motion_stream_stop(struct motion_stream *stream);

double motion_stream_seconds(const struct motion_stream *stream);
/* The rms of the vector of its channels, in the second that ended `age_s` ago. */
double motion_stream_level(const struct motion_stream *stream, size_t age_s);

/* False until the two have most of a window in common. */
bool motion_window_take(struct motion_window *window, const struct motion_stream *light,
                        const struct motion_stream *acceleration);
