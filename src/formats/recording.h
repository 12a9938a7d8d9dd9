/* A recording of raw samples, read as a stream. Its times count from its first row. */
#pragma once

#include "base/error.h"
#include "base/sample.h"
#include "formats/line_reader.h"
#include "formats/read_options.h"

struct recording;
struct rows;

/* "-" is standard input. A file of minutes is refused, with the commands that take it. */
struct recording *recording_open(const char *path, const struct recording_options *options,
                                 struct error *error);
/* The same for a file that is open already. It owns `rows` from here on, even if it fails. */
struct recording *recording_of_rows(struct rows *rows, struct error *error);
void recording_close(struct recording *recording);

/* Pushes the samples up to `until_s`. READ_END: the recording ended before that time. */
enum read_result recording_play(struct recording *recording, double until_s,
                                const struct sample_sink *sink, struct error *error);
/* The first row's date and time; NAN if the file has only seconds. */
double recording_start_unix_s(const struct recording *recording);
/* What its `origin` column says; without one, ORIGIN_SENSORS. */
enum origin recording_origin(const struct recording *recording);
