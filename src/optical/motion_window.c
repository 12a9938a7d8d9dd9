#include "optical/motion_window.h"

#include <math.h>

#include "dsp/stats.h"

#define BAND_LOW_HZ 0.5
#define BAND_HIGH_HZ 7
/* The rest of the window may be the zeros before a start. */
#define LEAST_CELLS (MOTION_WINDOW - 2 * (size_t)MOTION_RATE_HZ)

void motion_stream_start(struct motion_stream *stream, size_t channel_count, double time_s,
                         const float *values)
{
    stream->channel_count = channel_count;
    stream->time_s = time_s;
    stream->first_cell = stream->end_cell = floor(time_s * MOTION_RATE_HZ);
    resampler_start(&stream->resampler, MOTION_RATE_HZ, channel_count, time_s, values);
    for (size_t i = 0; i < channel_count; i++) {
        struct motion_channel *channel = &stream->channels[i];

        *channel = (struct motion_channel){
            .highpass = biquad_highpass(BAND_LOW_HZ, MOTION_RATE_HZ, BUTTERWORTH_Q),
            .lowpass = biquad_lowpass(BAND_HIGH_HZ, MOTION_RATE_HZ, BUTTERWORTH_Q),
            .values = ring_over(channel->storage, MOTION_KEPT),
        };
        channel->values.count = MOTION_KEPT;
        biquad_settle(&channel->highpass, values[i]);
    }
}

void motion_stream_push(struct motion_stream *stream, double time_s, const float *values)
{
    float cell[RESAMPLER_MAX_CHANNELS];
    double cell_time_s;

    stream->time_s = time_s;
    resampler_push(&stream->resampler, time_s, values);
    while (resampler_next(&stream->resampler, &cell_time_s, cell)) {
        for (size_t i = 0; i < stream->channel_count; i++) {
            struct motion_channel *channel = &stream->channels[i];
            double passed =
                biquad_step(&channel->lowpass, biquad_step(&channel->highpass, cell[i]));

            /* The squares of what a steady input leaves would be subnormal, which is slow. */
            ring_push(&channel->values, fabs(passed) > 1e-12 ? (float)passed : 0);
        }
        stream->end_cell++;
    }
}

void motion_stream_stop(struct motion_stream *stream)
{
    stream->channel_count = 0;
}

double motion_stream_seconds(const struct motion_stream *stream)
{
    return (stream->end_cell - stream->first_cell) / MOTION_RATE_HZ;
}

double motion_stream_level(const struct motion_stream *stream, size_t age_s)
{
    double energy = 0;

    for (size_t i = 0; i < stream->channel_count; i++) {
        const float *second =
            ring_latest(&stream->channels[i].values, (age_s + 1) * MOTION_RATE_HZ);

        energy += stats_dot(second, second, MOTION_RATE_HZ);
    }
    return sqrt(energy / MOTION_RATE_HZ);
}

static void point_into(const struct motion_stream *stream, double end_cell, const float **channels)
{
    size_t lead = (size_t)(stream->end_cell - end_cell);

    for (size_t i = 0; i < stream->channel_count; i++)
        channels[i] = ring_latest(&stream->channels[i].values, MOTION_WINDOW + lead);
}

bool motion_window_take(struct motion_window *window, const struct motion_stream *light,
                        const struct motion_stream *acceleration)
{
    double end_cell = fmin(light->end_cell, acceleration->end_cell);

    if (light->channel_count == 0 || acceleration->channel_count == 0 ||
        end_cell - fmax(light->first_cell, acceleration->first_cell) < LEAST_CELLS ||
        fabs(light->end_cell - acceleration->end_cell) > MOTION_LEAD)
        return false;
    window->light_count = light->channel_count;
    point_into(light, end_cell, window->light);
    point_into(acceleration, end_cell, window->axes);
    return true;
}
