#include "formats/raw_writer.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Longer than a sample can wait in a FIFO, and than a chip takes to start. */
#define SETTLED_S 2.0
#define MOST_HELD 8192

struct raw_writer {
    const struct raw_format *format;
    struct raw_layout layout;
    void *state; /* NULL until the header is written */
    size_t count;
    struct sample held[MOST_HELD]; /* in the order of time */
};

enum column raw_first_column(enum sensor_id sensor)
{
    static const enum column columns[SENSOR_COUNT] = {
        [SENSOR_OPTICAL] = COLUMN_LIGHT,      [SENSOR_CHEST] = COLUMN_CHEST,
        [SENSOR_CHEST2] = COLUMN_CHEST2,      [SENSOR_WRIST] = COLUMN_WRIST,
        [SENSOR_MAGNETOMETER] = COLUMN_FIELD, [SENSOR_THERMOMETER] = COLUMN_TEMP,
    };

    return columns[sensor];
}

int raw_column_count(enum sensor_id sensor)
{
    return sensor == SENSOR_OPTICAL ? LIGHT_CHANNELS : sensor == SENSOR_THERMOMETER ? 1 : AXES;
}

struct raw_writer *raw_writer_new(const struct raw_format *format, const struct raw_layout *layout)
{
    struct raw_writer *writer = calloc(1, sizeof *writer);

    if (writer) {
        writer->format = format;
        writer->layout = *layout;
    }
    return writer;
}

void raw_writer_free(struct raw_writer *writer)
{
    if (writer)
        free(writer->state);
    free(writer);
}

/* A sensor's first sample shows its channels. One that has given none yet may have any. */
static void choose_columns(struct raw_writer *writer, enum sensor_id sensor)
{
    const struct sample *first = NULL;

    for (size_t i = 0; !first && i < writer->count; i++)
        first = writer->held[i].sensor == sensor ? &writer->held[i] : NULL;
    for (int i = 0; i < raw_column_count(sensor); i++)
        writer->layout.has[raw_first_column(sensor) + i] =
            writer->layout.rate_hz[sensor] > 0 && (!first || !isnan(first->value[i]));
}

static bool write_until(struct raw_writer *writer, double until_s)
{
    size_t written = 0;

    if (!writer->state) {
        for (enum sensor_id sensor = 0; sensor < SENSOR_COUNT; sensor++)
            choose_columns(writer, sensor);
        writer->state = writer->format->begin(&writer->layout);
    }
    for (; written < writer->count && writer->held[written].time_s <= until_s; written++)
        if (writer->state)
            writer->format->add(writer->state, &writer->held[written]);
    writer->count -= written;
    memmove(writer->held, writer->held + written, writer->count * sizeof *writer->held);
    return writer->state != NULL;
}

void raw_writer_add(struct raw_writer *writer, const struct sample *sample)
{
    if (writer->count == MOST_HELD)
        write_until(writer, writer->held[MOST_HELD / 2].time_s);
    size_t at = writer->count++;

    for (; at > 0 && writer->held[at - 1].time_s > sample->time_s; at--)
        writer->held[at] = writer->held[at - 1];
    writer->held[at] = *sample;
}

bool raw_writer_flush(struct raw_writer *writer, double now_s, bool is_last, struct error *error)
{
    if (!is_last && now_s < SETTLED_S)
        return true;
    if (!write_until(writer, is_last ? now_s : now_s - SETTLED_S))
        return error_set(error, "out of memory");
    writer->format->reach(writer->state, is_last ? ceil(now_s) : now_s - SETTLED_S);
    return (fflush(writer->layout.file) == 0 && !ferror(writer->layout.file)) ||
           error_set(error, "%s", strerror(errno));
}
