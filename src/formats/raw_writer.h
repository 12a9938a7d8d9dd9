/* Writes raw samples to a stream, so that recording.h gives the same ones back. */
#pragma once

#include <stdint.h>
#include <stdio.h>

#include "formats/columns.h"

struct raw_layout {
    FILE *file;
    enum origin origin;
    int64_t start_unix_s;         /* of the samples' time 0 */
    double rate_hz[SENSOR_COUNT]; /* nominal; 0 if the sensor is not fitted */
    bool has[COLUMN_ZCM];         /* the writer fills this in */
};

/* A format gets the samples in the order of time. It leaves failed writes to ferror(). */
struct raw_format {
    void *(*begin)(const struct raw_layout *layout); /* NULL for want of memory; else free() it */
    void (*add)(void *state, const struct sample *sample);
    /* No sample before this time will follow. */
    void (*reach)(void *state, double time_s);
};

extern const struct raw_format raw_csv_format, raw_edf_format;

struct raw_writer;

struct raw_writer *raw_writer_new(const struct raw_format *format, const struct raw_layout *layout);
void raw_writer_free(struct raw_writer *writer);

/* One sensor's samples may be up to a second behind another's. */
void raw_writer_add(struct raw_writer *writer, const struct sample *sample);
/* Writes what is settled by `now_s`, or everything, and flushes it. */
bool raw_writer_flush(struct raw_writer *writer, double now_s, bool is_last, struct error *error);

/* A sensor's columns. */
enum column raw_first_column(enum sensor_id sensor);
int raw_column_count(enum sensor_id sensor);
