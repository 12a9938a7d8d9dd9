/* Raw samples as CSV: a row for each, with the other sensors' cells empty. */
#include <math.h>
#include <stdlib.h>

#include "formats/raw_writer.h"

#define MICROSECONDS 1000000

struct raw_csv {
    const struct raw_layout *layout;
    double last_s;
};

static int decimals_of(int column)
{
    return column < COLUMN_ACCELERATION ? 1 : column < COLUMN_FIELD ? 5 : 3;
}

static void write_row(struct raw_csv *csv, const struct sample *sample, const char *origin)
{
    const struct raw_layout *layout = csv->layout;
    long long time_us =
        layout->start_unix_s * MICROSECONDS + llround(sample->time_s * MICROSECONDS);
    int first = (int)raw_first_column(sample->sensor), count = raw_column_count(sample->sensor);

    fprintf(layout->file, "%lld.%06lld", time_us / MICROSECONDS, time_us % MICROSECONDS);
    for (int column = 0; column < COLUMN_ZCM; column++) {
        if (!layout->has[column])
            continue;
        fputc(',', layout->file);
        if (column >= first && column < first + count && !isnan(sample->value[column - first]))
            fprintf(layout->file, "%.*f", decimals_of(column), sample->value[column - first]);
    }
    fprintf(layout->file, ",%u,%s\n", sample->flags, origin);
    csv->last_s = sample->time_s;
}

/* A row with only the time. */
static void write_mark(struct raw_csv *csv, double time_s)
{
    struct sample nothing = {.sensor = SENSOR_THERMOMETER, .time_s = time_s, .value = {NAN}};

    write_row(csv, &nothing, origin_names[csv->layout->origin]);
}

static void *begin(const struct raw_layout *layout)
{
    struct raw_csv *csv = malloc(sizeof *csv);

    if (!csv)
        return NULL;
    csv->layout = layout;
    fputs(column_name(COLUMN_TIME), layout->file);
    for (int column = 0; column < COLUMN_ZCM; column++)
        if (layout->has[column])
            fprintf(layout->file, ",%s", column_name(column));
    fprintf(layout->file, ",%s,%s\n", column_name(COLUMN_SAMPLE_FLAGS), column_name(COLUMN_ORIGIN));
    /* A reader's seconds count from the first row, and so become the live ones. */
    write_mark(csv, 0);
    return csv;
}

/* What is not real says so in every row, so that no excerpt can pass for real. */
static void add(void *state, const struct sample *sample)
{
    struct raw_csv *csv = state;
    enum origin origin = csv->layout->origin;

    write_row(csv, sample, origin == ORIGIN_SENSORS ? "" : origin_names[origin]);
}

/* While every sensor is silent, the file still shows that time went on. */
static void reach(void *state, double time_s)
{
    struct raw_csv *csv = state;

    if (time_s - csv->last_s >= 1)
        write_mark(csv, time_s);
}

const struct raw_format raw_csv_format = {begin, add, reach};
