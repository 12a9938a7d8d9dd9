#include "chips/stream.h"

#include <math.h>

/* Without a FIFO, a longer wait than this is a gap; a shorter one is a late poll. */
#define GAP_PERIODS 2.5
#define INTERVAL_WEIGHT 0.02

void stream_init(struct stream *stream, enum sensor_id sensor, const struct driver *driver)
{
    *stream = (struct stream){.sensor = sensor, .driver = driver};
    stream_restart(stream);
}

void stream_break(struct stream *stream)
{
    stream->in_gap = stream->samples > 0;
    sample_clock_unlock(&stream->clock);
}

void stream_restart(struct stream *stream)
{
    sample_clock_init(&stream->clock, stream->driver->rate_hz);
    stream->mean_interval_s = NAN;
    stream_break(stream);
}

double stream_rate_hz(const struct stream *stream)
{
    return stream->driver->has_fifo ? sample_clock_rate_hz(&stream->clock)
                                    : 1 / stream->mean_interval_s;
}

static void give_out(struct stream *stream, struct sample *sample, double time_s,
                     const struct sample_sink *sink)
{
    /* A phase found anew is only good to a period, and may reach back before the last sample. */
    if (time_s <= stream->last_s)
        return;
    if (stream->in_gap) {
        /* By the clock, since the chips' own counters stop at 31 or do not exist. */
        double periods = round((time_s - stream->last_s) / stream->clock.period_s);

        if (!stream->driver->times_samples)
            stream->lost_samples += (uint64_t)fmax(periods - 1, 1);
        stream->in_gap = false;
        sample->flags |= SAMPLE_AFTER_GAP;
    }
    sample->sensor = stream->sensor;
    sample->time_s = stream->last_s = time_s;
    stream->samples++;
    sink->push(sink->context, sample);
}

static void deliver_timed(struct stream *stream, struct sample *sample, double time_s,
                          const struct sample_sink *sink)
{
    double interval_s = time_s - stream->last_s;

    if (stream->samples > 0) {
        stream->in_gap = interval_s * stream->driver->rate_hz > GAP_PERIODS;
        if (!stream->in_gap && isnan(stream->mean_interval_s))
            stream->mean_interval_s = interval_s;
        else if (!stream->in_gap)
            stream->mean_interval_s += INTERVAL_WEIGHT * (interval_s - stream->mean_interval_s);
    }
    give_out(stream, sample, time_s, sink);
}

static bool find_times(struct sample_clock *clock, const struct batch *batch)
{
    /* Samples from before an overflow are older than the look: only a running clock dates them. */
    if (batch->lost_after)
        return clock->locked && sample_clock_has_room(clock, batch->count, batch->answered_s);
    return sample_clock_observe(clock, batch->count, batch->asked_s, batch->answered_s);
}

static bool deliver_fifo(struct stream *stream, struct batch *batch, const struct sample_sink *sink)
{
    bool can_time = find_times(&stream->clock, batch);

    for (size_t i = 0; can_time && i < batch->count; i++)
        give_out(stream, &batch->at[i], sample_clock_next_s(&stream->clock), sink);
    if (batch->lost_after || !can_time)
        stream_break(stream);
    return can_time || batch->lost_after;
}

bool stream_deliver(struct stream *stream, struct batch *batch, const struct sample_sink *sink)
{
    if (batch->lost_before)
        stream_break(stream);
    if (batch->count == 0)
        return true;
    if (stream->driver->has_fifo)
        return deliver_fifo(stream, batch, sink);
    for (struct sample *sample = batch->at; sample < batch->at + batch->count; sample++)
        deliver_timed(stream, sample,
                      stream->driver->times_samples ? sample->time_s : batch->asked_s, sink);
    return true;
}
