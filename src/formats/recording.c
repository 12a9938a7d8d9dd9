#include "formats/recording.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "formats/iso_time.h"

#define MAX_COLUMNS 64
/* A longer one is a damaged time far more often than a pause, and would give rows without end. */
#define LONGEST_GAP_S (7.0 * SECONDS_PER_DAY)
#define LARGEST_VALUE 1e9
/* Times are rounded in files. */
#define TIME_TOLERANCE_S 1e-6
#define END_TOLERANCE_S 1e-3

enum column {
    COLUMN_LIGHT,
    COLUMN_ACCELERATION = COLUMN_LIGHT + LIGHT_CHANNELS,
    COLUMN_FIELD = COLUMN_ACCELERATION + AXES,
    COLUMN_TEMP = COLUMN_FIELD + AXES,
    COLUMN_TIME,
    COLUMN_KINDS,
};

static const char *const column_names[] = {
    "red", "ir", "green", "green2", "ambient", "ax",   "ay",
    "az",  "mx", "my",    "mz",     "temp",    "time", NULL,
};

struct recording {
    struct line_reader *lines;
    struct recording_options options;
    char separator;
    size_t column_count;
    int kinds[MAX_COLUMNS]; /* enum column, or -1 for one that is ignored */
    bool has_kind[COLUMN_KINDS];
    bool has_dates;
    long long rows;
    bool has_row; /* one is read ahead */
    double values[COLUMN_KINDS];
    double first_time_s, time_s, step_s;
};

/* Cuts the next cell off the line; NULL after the last. */
static char *next_cell(char **line, char separator)
{
    char *cell = *line;

    if (!cell)
        return NULL;
    *line = strchr(cell, separator);
    if (*line)
        *(*line)++ = '\0';
    return text_trim(cell);
}

static bool name_columns(struct recording *recording, char *names, char separator,
                         struct error *error)
{
    for (char *name; (name = next_cell(&names, separator));) {
        int kind = text_find(column_names, name);

        if (recording->column_count == MAX_COLUMNS)
            return error_set(error, "there are more than %d columns", MAX_COLUMNS);
        if (kind >= 0 && recording->has_kind[kind])
            return error_set(error, "two columns are named '%s'", name);
        if (kind >= 0)
            recording->has_kind[kind] = true;
        recording->kinds[recording->column_count++] = kind;
    }
    return true;
}

static bool check_columns(const struct recording *recording, struct error *error)
{
    const bool *has = recording->has_kind;

    if (!memchr(has, true, COLUMN_TIME)) {
        error_set(error, "no column has a known name; give them with --columns, from ");
        text_append_list(error->text, sizeof error->text, column_names);
        return false;
    }
    for (int x = COLUMN_ACCELERATION; x < COLUMN_TEMP; x += AXES) {
        if (has[x] != has[x + AXIS_Y] || has[x] != has[x + AXIS_Z])
            return error_set(error, "%s, %s and %s must come together", column_names[x],
                             column_names[x + AXIS_Y], column_names[x + AXIS_Z]);
    }
    if (!has[COLUMN_TIME] && recording->options.rate_hz <= 0)
        return error_set(error, "there is no time column; give the sample rate with --rate");
    return true;
}

static bool parse_cell(struct recording *recording, int kind, const char *cell, struct error *error)
{
    double *value = &recording->values[kind];

    if (kind == COLUMN_TIME) {
        if (recording->options.rate_hz > 0)
            return true;
        if (recording->rows == 0)
            recording->has_dates = iso_time_parse(cell, value);
        if (recording->has_dates ? iso_time_parse(cell, value) : text_to_number(cell, value))
            return true;
        return error_set(error, "'%.40s' is not a time", cell);
    }
    *value = NAN;
    if (!*cell || (text_to_number(cell, value) && fabs(*value) <= LARGEST_VALUE))
        return true;
    return error_set(error, "'%.40s' is not a value for %s", cell, column_names[kind]);
}

static bool advance_time(struct recording *recording, struct error *error)
{
    double rate_hz = recording->options.rate_hz;
    double stated_s =
        rate_hz > 0 ? (double)recording->rows / rate_hz : recording->values[COLUMN_TIME];

    if (recording->rows++ == 0) {
        recording->first_time_s = stated_s;
        return true;
    }
    recording->step_s = stated_s - recording->first_time_s - recording->time_s;
    recording->time_s = stated_s - recording->first_time_s;
    if (recording->step_s <= 0)
        return error_set(error, "the time does not rise; --rate spaces the rows evenly instead");
    if (recording->step_s > LONGEST_GAP_S)
        return error_set(error, "the time jumps by more than a week");
    return true;
}

static bool parse_row(struct recording *recording, char *line, struct error *error)
{
    for (size_t i = 0; i < recording->column_count; i++) {
        const char *cell = next_cell(&line, recording->separator);

        if (!cell)
            return error_set(error, "the row has %zu of %zu cells", i, recording->column_count);
        if (recording->kinds[i] >= 0 && !parse_cell(recording, recording->kinds[i], cell, error))
            return false;
    }
    if (line && *text_trim(line) && !recording->options.columns)
        return error_set(error, "the row has more cells than the header");
    return advance_time(recording, error);
}

static enum read_result next_filled_line(struct recording *recording, char **line,
                                         struct error *error)
{
    enum read_result result;

    while ((result = line_reader_next(recording->lines, line, error)) == READ_MORE &&
           !(*line)[strspn(*line, " \t")])
        continue;
    return result;
}

static bool read_row(struct recording *recording, struct error *error)
{
    char *line;
    enum read_result result = next_filled_line(recording, &line, error);

    recording->has_row = result == READ_MORE;
    if (!recording->has_row)
        return result == READ_END;
    return parse_row(recording, line, error) || line_reader_blame(recording->lines, error);
}

static bool read_start(struct recording *recording, struct error *error)
{
    char given[LINE_MAX_BYTES] = "";
    char *line;
    enum read_result result = next_filled_line(recording, &line, error);

    if (result != READ_MORE)
        return result == READ_END &&
               error_set(error, "%s: it is empty", line_reader_name(recording->lines));
    recording->separator = strchr(line, '\t') ? '\t' : strchr(line, ';') ? ';' : ',';
    if (recording->options.columns)
        text_append(given, sizeof given, "%s", recording->options.columns);
    if (!name_columns(recording, *given ? given : line, *given ? ',' : recording->separator,
                      error) ||
        !check_columns(recording, error))
        return line_reader_blame(recording->lines, error);
    if (*given && strchr("+-.0123456789", *text_trim(line))) {
        recording->has_row = true;
        return parse_row(recording, line, error) || line_reader_blame(recording->lines, error);
    }
    return read_row(recording, error) &&
           (recording->has_row ||
            error_set(error, "%s: it has no rows", line_reader_name(recording->lines)));
}

struct recording *recording_open(const char *path, const struct recording_options *options,
                                 struct error *error)
{
    struct recording *recording = calloc(1, sizeof *recording);

    if (!recording) {
        error_set(error, "out of memory");
        return NULL;
    }
    recording->options = *options;
    for (int kind = 0; kind < COLUMN_KINDS; kind++)
        recording->values[kind] = NAN;
    recording->lines = line_reader_open(path, error);
    if (recording->lines && read_start(recording, error))
        return recording;
    recording_close(recording);
    return NULL;
}

void recording_close(struct recording *recording)
{
    if (!recording)
        return;
    line_reader_close(recording->lines);
    free(recording);
}

/* A sensor has a sample in this row if at least `least` of its `count` cells are filled. */
static void push_sensor(const struct recording *recording, enum sensor_id sensor, int first,
                        int count, int least, const struct sample_sink *sink)
{
    struct sample sample = {.sensor = sensor, .time_s = recording->time_s};
    int filled = 0;

    for (int i = 0; i < LIGHT_CHANNELS; i++) {
        sample.value[i] = i < count ? (float)recording->values[first + i] : NAN;
        filled += !isnan(sample.value[i]);
    }
    if (filled >= least)
        sink->push(sink->context, &sample);
}

enum read_result recording_play(struct recording *recording, double until_s,
                                const struct sample_sink *sink, struct error *error)
{
    enum sensor_id accelerometer =
        recording->options.site == SITE_CHEST ? SENSOR_CHEST : SENSOR_WRIST;

    while (recording->has_row && recording->time_s <= until_s + TIME_TOLERANCE_S) {
        push_sensor(recording, SENSOR_OPTICAL, COLUMN_LIGHT, LIGHT_CHANNELS, 1, sink);
        push_sensor(recording, accelerometer, COLUMN_ACCELERATION, AXES, AXES, sink);
        push_sensor(recording, SENSOR_MAGNETOMETER, COLUMN_FIELD, AXES, AXES, sink);
        push_sensor(recording, SENSOR_THERMOMETER, COLUMN_TEMP, 1, 1, sink);
        if (!read_row(recording, error))
            return READ_FAILED;
    }
    /* The last sample lasts as long as the one before it, but a gap is not repeated. */
    double end_s = recording->time_s + (recording->step_s < 1 ? recording->step_s : 0);

    return recording->has_row || until_s <= end_s + END_TOLERANCE_S ? READ_MORE : READ_END;
}

double recording_start_unix_s(const struct recording *recording)
{
    return recording->has_dates ? recording->first_time_s : NAN;
}
