/* Turns one sensor's batches into samples whose times rise strictly, and counts what is missing. */
#pragma once

#include "base/health.h"
#include "chips/driver.h"
#include "chips/sample_clock.h"

struct stream {
    enum sensor_id sensor;
    const struct driver *driver;
    struct sample_clock clock; /* with a FIFO */
    double mean_interval_s;    /* without one; NAN until known */
    bool in_gap;
    double last_s; /* of the last sample given out */
    uint64_t samples, lost_samples;
};

void stream_init(struct stream *stream, enum sensor_id sensor, const struct driver *driver);
/* Samples have been, or may have been, lost. */
void stream_break(struct stream *stream);
/* The chip was set up anew, and may even be another one. */
void stream_restart(struct stream *stream);
/* Returns false, and gives out nothing, if the batch does not fit the time that has passed. */
bool stream_deliver(struct stream *stream, struct batch *batch, const struct sample_sink *sink);
/* NAN until known. */
double stream_rate_hz(const struct stream *stream);
