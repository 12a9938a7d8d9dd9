/* A recording of raw samples, read as a stream. Its times count from its first row. */
#pragma once

#include "base/error.h"
#include "base/sample.h"
#include "formats/line_reader.h"

struct recording_options {
    enum site site;      /* says which accelerometer ax, ay and az are */
    double rate_hz;      /* if above 0, rows are evenly spaced and `time` is ignored */
    const char *columns; /* "a,b,..." in place of the header's names; may be NULL */
};

struct recording;

/* "-" is standard input. Reads as far as the first row. */
struct recording *recording_open(const char *path, const struct recording_options *options,
                                 struct error *error);
void recording_close(struct recording *recording);

/* Pushes the samples up to `until_s`. READ_END: the recording ended before that time. */
enum read_result recording_play(struct recording *recording, double until_s,
                                const struct sample_sink *sink, struct error *error);
/* The first row's date and time; NAN if the file has only seconds. */
double recording_start_unix_s(const struct recording *recording);
