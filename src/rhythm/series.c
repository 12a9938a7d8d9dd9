#include "rhythm/series.h"

#include <stdlib.h>

#define LONG_GAP_MINUTES (7 * MINUTES_PER_DAY)
#define KEPT_GAP_MINUTES (SERIES_KEPT_GAP_DAYS * MINUTES_PER_DAY)
#define MAX_MINUTES (SERIES_MAX_DAYS * MINUTES_PER_DAY)
#define FEWEST_ROWS_OF_A_STRETCH 60
/* A count from less of its minute could pass for a quiet one. */
#define FEWEST_COUNTED_SECONDS 55
/* No sensor gives more, and it keeps sums of squares finite. */
#define LARGEST_VALUE 1e9

struct series *series_new(void)
{
    return calloc(1, sizeof(struct series));
}

void series_free(struct series *series)
{
    for (int column = 0; series && column < SERIES_COLUMNS; column++)
        free(series->columns[column]);
    free(series);
}

static double within(double value, double least, double most)
{
    return value >= least && value <= most ? value : NAN;
}

/* Worn upside down, or with a signed angle, a sensor gives the same tilt. */
static double folded(double tilt_deg)
{
    tilt_deg = within(fabs(tilt_deg), 0, 180);
    return tilt_deg > 90 ? 180 - tilt_deg : tilt_deg;
}

static bool reserve(struct series *series, int count)
{
    if (count <= series->capacity)
        return true;
    int capacity = count + count / 2 + MINUTES_PER_DAY;

    for (int column = 0; column < SERIES_COLUMNS; column++) {
        if (!series->columns[column])
            continue;
        float *larger = realloc(series->columns[column], (size_t)capacity * sizeof *larger);

        if (!larger)
            return false;
        series->columns[column] = larger;
    }
    series->capacity = capacity;
    return true;
}

static bool put(struct series *series, int index, const struct minute *minute)
{
    const float values[SERIES_COLUMNS] = {
        [SERIES_ZCM] =
            minute->seconds < FEWEST_COUNTED_SECONDS ? NAN : within(minute->zcm, 0, LARGEST_VALUE),
        [SERIES_TILT] = folded(minute->position_x_deg),
        [SERIES_TEMP] = within(minute->temp_c, -50, 100),
        /* Some devices write 0 for no reading. */
        [SERIES_PULSE] = within(minute->pulse_bpm, 1, 400),
        [SERIES_SPO2] = within(minute->spo2_percent, 1, 100),
        [SERIES_BREATHING] = within(minute->breathing_per_min, 1, 200),
        [SERIES_SPO2_LOWEST] = within(minute->spo2_lowest_percent, 1, 100),
        [SERIES_SPO2_SECONDS] = within(minute->spo2_s, 0, SECONDS_PER_MINUTE),
        [SERIES_SPO2_LOW_SECONDS] = within(minute->spo2_low_s, 0, SECONDS_PER_MINUTE),
        [SERIES_SPO2_DIPS] = within(minute->spo2_dips, 0, SECONDS_PER_MINUTE),
        [SERIES_WORN] = within(minute->worn, 0, 1),
    };

    for (int column = 0; column < SERIES_COLUMNS; column++) {
        int filled = series->count;

        if (!series->columns[column]) {
            if (isnan(values[column]))
                continue;
            series->columns[column] = malloc((size_t)series->capacity * sizeof(float));
            if (!series->columns[column])
                return false;
            filled = 0;
        }
        while (filled < index)
            series->columns[column][filled++] = NAN;
        series->columns[column][index] = values[column];
    }
    return true;
}

static void drop_last_stretch_if_stray(struct series *series)
{
    const struct stretch *last = &series->stretches[series->stretch_count - 1];

    if (last->rows >= FEWEST_ROWS_OF_A_STRETCH)
        return;
    series->stray_rows += last->rows;
    series->count = --series->stretch_count > 0 ? last[-1].span.end : 0;
}

/* Minutes with no row between the last one and that time. */
static int64_t gap_before(const struct series *series, int64_t unix_s)
{
    const struct stretch *last = &series->stretches[series->stretch_count - 1];

    return (unix_s - last->start_unix_s) / SECONDS_PER_MINUTE - span_length(last->span);
}

bool series_add(struct series *series, const struct minute *minute, struct error *error)
{
    if (series->stretch_count > 0 && gap_before(series, minute->unix_s) > LONG_GAP_MINUTES)
        drop_last_stretch_if_stray(series);
    int64_t gap = series->stretch_count > 0 ? gap_before(series, minute->unix_s) : 0;
    bool starts_stretch = series->stretch_count == 0 || gap > LONG_GAP_MINUTES;

    if (gap < 0)
        return error_set(error, "the minutes are not in order of time");
    int index = series->count +
                (int)(gap > LONG_GAP_MINUTES ? KEPT_GAP_MINUTES + gap % MINUTES_PER_DAY : gap);

    if (index >= MAX_MINUTES)
        return error_set(error, "the record is longer than %d years: split it", SERIES_MAX_YEARS);
    if (!reserve(series, index + 1) || !put(series, index, minute))
        return error_set(error, "out of memory");
    if (starts_stretch)
        series->stretches[series->stretch_count++] =
            (struct stretch){.start_unix_s = minute->unix_s, .span.start = index};
    struct stretch *stretch = &series->stretches[series->stretch_count - 1];

    stretch->rows++;
    stretch->span.end = series->count = index + 1;
    return true;
}

void series_finish(struct series *series)
{
    if (series->stretch_count > 1)
        drop_last_stretch_if_stray(series);
}

int64_t series_time(const struct series *series, int index)
{
    int low = 0, high = series->stretch_count - 1;

    while (low < high) {
        int middle = (low + high + 1) / 2;

        if (series->stretches[middle].span.start - KEPT_GAP_MINUTES / 2 <= index)
            low = middle;
        else
            high = middle - 1;
    }
    const struct stretch *stretch = &series->stretches[low];

    return stretch->start_unix_s + (int64_t)(index - stretch->span.start) * SECONDS_PER_MINUTE;
}
