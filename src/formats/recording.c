#include "formats/recording.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "formats/even_clock.h"
#include "formats/rows.h"

/* A longer one is a damaged time far more often than a pause, and would give rows without end. */
#define LONGEST_GAP_S (7.0 * SECONDS_PER_DAY)
/* Jitter and the order of sensors' rows put a time back by less. */
#define LONGEST_STEP_BACK_S 2.0
/* Times are rounded in files. */
#define TIME_TOLERANCE_S 1e-6
#define END_TOLERANCE_S 1e-3
/* Samples are given their clock a block at a time, with a look at what follows the block. */
#define BLOCK_S 30.0
#define AHEAD_S 8.0
#define TRACK_SAMPLES 65536
/* More rows with one time than this, or fewer before a long step, and the times are too coarse. */
#define MOST_REPEATS 5000
#define COARSE_REPEATS 20
#define COARSE_STEP_S 5.0

/* One sensor's samples, read ahead. Those from `next` to `ready` have their final times. */
struct track {
    enum sensor_id sensor;
    enum column first;
    int width, least_filled;
    size_t next, ready, count;
    double last_s, step_s; /* of the last one that is ready */
    double stated_s[TRACK_SAMPLES], even_s[TRACK_SAMPLES];
    float values[TRACK_SAMPLES][LIGHT_CHANNELS];
    unsigned char flags[TRACK_SAMPLES];
};

struct recording {
    struct rows *rows;
    enum origin origin;
    size_t track_count;
    struct track *tracks[SENSOR_COUNT];
    enum read_result state; /* of the file, which is ahead of the samples played */
    struct error failure;
    long long row_count;
    long repeats, coarse_steps;
    double first_s, latest_s, row_step_s; /* as stated; the last two count from the first */
    bool was_evened, has_shift;
    double shift_s; /* puts the first even time at zero */
};

static bool add_track(struct recording *recording, enum sensor_id sensor, enum column first,
                      int width, struct error *error)
{
    if (!memchr(recording->rows->has + first, true, (size_t)width))
        return true;
    for (size_t i = 0; i < recording->track_count; i++) {
        if (recording->tracks[i]->sensor == sensor)
            return error_set(error, "at this --site, ax and %s are the same sensor",
                             column_name(first));
    }
    /* Only the pages that a block fills are ever touched. */
    struct track *track = calloc(1, sizeof *track);

    if (!track)
        return error_set(error, "out of memory");
    track->sensor = sensor;
    track->first = first;
    track->width = width;
    track->least_filled = width == AXES ? AXES : 1;
    track->last_s = -INFINITY;
    recording->tracks[recording->track_count++] = track;
    return true;
}

static bool add_tracks(struct recording *recording, struct error *error)
{
    const struct rows *rows = recording->rows;
    enum sensor_id at_site = rows->options.site == SITE_CHEST ? SENSOR_CHEST : SENSOR_WRIST;

    if (rows->content != ROWS_OF_SAMPLES)
        return error_set(error, "it holds minutes, not raw samples; vitalsctl rhythm, report, "
                                "import and export take it");
    if (rows->has[COLUMN_ACCELERATION] && rows->options.lacks_site)
        return error_set(error, "say where its accelerometer was worn, with --site");
    return add_track(recording, SENSOR_OPTICAL, COLUMN_LIGHT, LIGHT_CHANNELS, error) &&
           add_track(recording, at_site, COLUMN_ACCELERATION, AXES, error) &&
           add_track(recording, SENSOR_CHEST, COLUMN_CHEST, AXES, error) &&
           add_track(recording, SENSOR_CHEST2, COLUMN_CHEST2, AXES, error) &&
           add_track(recording, SENSOR_WRIST, COLUMN_WRIST, AXES, error) &&
           add_track(recording, SENSOR_MAGNETOMETER, COLUMN_FIELD, AXES, error) &&
           add_track(recording, SENSOR_THERMOMETER, COLUMN_TEMP, 1, error);
}

static bool refuse_coarse_times(struct error *error)
{
    return error_set(error, "the time hardly moves; --rate spaces the rows evenly instead");
}

static bool follow_time(struct recording *recording, double time_s, struct error *error)
{
    double step_s = time_s - recording->latest_s;

    if (step_s < -LONGEST_STEP_BACK_S)
        return error_set(error, "the time goes back; --rate spaces the rows evenly instead");
    if (step_s > LONGEST_GAP_S)
        return error_set(error, "the time jumps by more than a week");
    if (step_s <= 0)
        return ++recording->repeats <= MOST_REPEATS || refuse_coarse_times(error);
    bool is_coarse = recording->repeats >= COARSE_REPEATS && step_s > COARSE_STEP_S;

    recording->coarse_steps = is_coarse ? recording->coarse_steps + 1 : 0;
    recording->repeats = 0;
    recording->row_step_s = step_s;
    recording->latest_s = time_s;
    return recording->coarse_steps < 2 || refuse_coarse_times(error);
}

static unsigned char flags_of(double cell)
{
    const int all = SAMPLE_AFTER_GAP | SAMPLE_CLIPPED | SAMPLE_GAIN_CHANGED;

    return cell > 0 && cell <= all ? (unsigned char)cell : 0;
}

/* Returns whether there is room for another. */
static bool take_sample(struct track *track, const struct rows *rows, double time_s)
{
    float *values = track->values[track->count];
    int filled = 0;

    for (int i = 0; i < LIGHT_CHANNELS; i++) {
        values[i] = i < track->width ? (float)rows->value[track->first + i] : NAN;
        filled += !isnan(values[i]);
    }
    if (rows->has[COLUMN_SAMPLE_FLAGS])
        track->flags[track->count] = flags_of(rows->value[COLUMN_SAMPLE_FLAGS]);
    /* Loggers write a temperature of exactly 0 where they have none. */
    if (filled >= track->least_filled && !(track->sensor == SENSOR_THERMOMETER && *values == 0))
        track->stated_s[track->count++] = time_s;
    return track->count < TRACK_SAMPLES;
}

static void take_first_row(struct recording *recording)
{
    const char *word = recording->rows->word[COLUMN_ORIGIN - COLUMN_FIRST_WORD];
    int origin = word ? text_find(origin_names, word) : -1;

    recording->origin = origin < 0 ? ORIGIN_SENSORS : origin;
    recording->first_s = recording->rows->time_s;
}

/* Returns whether it stopped for want of room. */
static bool read_block(struct recording *recording)
{
    struct rows *rows = recording->rows;
    struct error *error = &recording->failure;
    double until_s = recording->latest_s + BLOCK_S;
    bool has_room = true;

    while (has_room && recording->latest_s < until_s &&
           (recording->state = rows_next(rows, error)) == READ_MORE) {
        if (recording->row_count++ == 0)
            take_first_row(recording);
        /* To the microsecond: the same time must not depend on where its clock began. */
        double time_s = (double)llrint((rows->time_s - recording->first_s) * 1e6) / 1e6;

        if (!follow_time(recording, time_s, error)) {
            recording->state = READ_FAILED;
            return rows_blame(rows, error);
        }
        for (size_t i = 0; i < recording->track_count; i++)
            has_room &= take_sample(recording->tracks[i], rows, time_s);
    }
    if (recording->state == READ_END && recording->latest_s == 0 &&
        recording->repeats >= COARSE_REPEATS) {
        recording->state = READ_FAILED;
        refuse_coarse_times(error);
        error_prefix(error, "%s", rows->name);
    }
    return !has_room;
}

static void drop_played(struct track *track)
{
    track->count -= track->ready;
    memmove(track->stated_s, track->stated_s + track->ready, track->count * sizeof(double));
    memmove(track->values, track->values + track->ready, track->count * sizeof track->values[0]);
    memmove(track->flags, track->flags + track->ready, track->count);
    track->next = track->ready = 0;
}

static void make_ready(struct recording *recording, struct track *track, double horizon_s)
{
    size_t ready = track->count;

    if (recording->rows->has[COLUMN_SAMPLE_FLAGS])
        even_clock_keep(track->stated_s, track->count, track->last_s, track->even_s);
    else
        recording->was_evened |=
            even_clock_fit(track->stated_s, track->count, track->last_s, track->even_s);
    while (ready > 0 && track->stated_s[ready - 1] > horizon_s)
        ready--;
    track->ready = ready;
    if (ready == 0)
        return;
    track->step_s =
        track->even_s[ready - 1] - (ready > 1 ? track->even_s[ready - 2] : track->last_s);
    track->last_s = track->even_s[ready - 1];
}

static void refill(struct recording *recording)
{
    for (size_t i = 0; i < recording->track_count; i++)
        drop_played(recording->tracks[i]);
    bool is_full = read_block(recording);
    double horizon_s =
        recording->state == READ_MORE && !is_full ? recording->latest_s - AHEAD_S : INFINITY;

    for (size_t i = 0; i < recording->track_count; i++) {
        struct track *track = recording->tracks[i];

        make_ready(recording, track, horizon_s);
        if (!recording->has_shift && track->count > 0 && track->stated_s[0] == 0) {
            recording->shift_s = -track->even_s[0];
            recording->has_shift = true;
        }
    }
    recording->has_shift = true;
}

struct recording *recording_of_rows(struct rows *rows, struct error *error)
{
    struct recording *recording = calloc(1, sizeof *recording);

    if (!recording) {
        rows_close(rows);
        error_set(error, "out of memory");
        return NULL;
    }
    recording->rows = rows;
    if (add_tracks(recording, error)) {
        refill(recording);
        if (recording->row_count > 0)
            return recording;
        if (recording->state == READ_FAILED)
            *error = recording->failure;
        else
            error_set(error, "%s: it has no rows", rows->name);
    } else {
        error_prefix(error, "%s", rows->name);
    }
    recording_close(recording);
    return NULL;
}

struct recording *recording_open(const char *path, const struct recording_options *options,
                                 struct error *error)
{
    struct rows *rows = rows_open(path, options, error);

    return rows ? recording_of_rows(rows, error) : NULL;
}

void recording_close(struct recording *recording)
{
    if (!recording)
        return;
    for (size_t i = 0; i < recording->track_count; i++)
        free(recording->tracks[i]);
    rows_close(recording->rows);
    free(recording);
}

static struct track *earliest_track(const struct recording *recording)
{
    struct track *earliest = NULL;

    for (size_t i = 0; i < recording->track_count; i++) {
        struct track *track = recording->tracks[i];

        if (track->next < track->ready &&
            (!earliest || track->even_s[track->next] < earliest->even_s[earliest->next]))
            earliest = track;
    }
    return earliest;
}

/* The last sample lasts as long as the one before it, but a gap is not repeated. */
static double end_s(const struct recording *recording)
{
    double end = recording->latest_s + (recording->row_step_s < 1 ? recording->row_step_s : 0);

    if (recording->was_evened)
        end = recording->latest_s - LONGEST_STEP_BACK_S;
    for (size_t i = 0; i < recording->track_count; i++) {
        const struct track *track = recording->tracks[i];
        /* A fitted clock is good to a part of a step. */
        double steps = recording->was_evened ? 1.25 : 1;

        end = fmax(end, track->last_s + recording->shift_s +
                            (track->step_s < 1 ? steps * track->step_s : 0));
    }
    return end;
}

enum read_result recording_play(struct recording *recording, double until_s,
                                const struct sample_sink *sink, struct error *error)
{
    for (;;) {
        struct track *track = earliest_track(recording);

        if (!track && recording->state != READ_MORE)
            break;
        if (!track) {
            refill(recording);
            continue;
        }
        struct sample sample = {.sensor = track->sensor,
                                .flags = track->flags[track->next],
                                .time_s = track->even_s[track->next] + recording->shift_s};

        if (sample.time_s > until_s + TIME_TOLERANCE_S)
            return READ_MORE;
        memcpy(sample.value, track->values[track->next++], sizeof sample.value);
        sink->push(sink->context, &sample);
    }
    if (recording->state == READ_FAILED) {
        *error = recording->failure;
        return READ_FAILED;
    }
    return until_s <= end_s(recording) + END_TOLERANCE_S ? READ_MORE : READ_END;
}

double recording_start_unix_s(const struct recording *recording)
{
    const struct rows *rows = recording->rows;

    if (rows->options.has_start)
        return rows->options.start_unix_s;
    return rows->has_dates ? recording->first_s : NAN;
}

enum origin recording_origin(const struct recording *recording)
{
    return recording->origin;
}
