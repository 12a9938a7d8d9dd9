/*
 * Minute rows on an even grid, a column for each signal that occurs. A missing value is NAN.
 * A gap of over a week is shortened by whole days, so that memory follows the data and not the
 * dates; under an hour of rows with such a gap beside it is taken for a wrong clock and left out.
 */
#pragma once

#include <math.h>

#include "base/error.h"
#include "monitor/minute.h"
#include "rhythm/calendar.h"

#define SERIES_MAX_YEARS 20
#define SERIES_MAX_DAYS (SERIES_MAX_YEARS * 366)
/* What is left of a long gap: more than any method looks back. */
#define SERIES_KEPT_GAP_DAYS 4

enum series_column {
    SERIES_ZCM,
    SERIES_TILT, /* folded: 0 upright to 90 lying */
    SERIES_TEMP,
    SERIES_PULSE,
    SERIES_SPO2,
    SERIES_BREATHING,
    SERIES_SPO2_LOWEST,
    SERIES_SPO2_SECONDS,
    SERIES_SPO2_LOW_SECONDS,
    SERIES_SPO2_DIPS,
    SERIES_WORN,
    SERIES_COLUMNS,
};

/* Indexes on the grid; the end is not part of it. */
struct span {
    int start, end;
};

/* Rows with no long gap among them. */
struct stretch {
    int64_t start_unix_s;
    struct span span;
    int rows;
};

struct series {
    int count, capacity;
    float *columns[SERIES_COLUMNS]; /* NULL until it has a value */
    int64_t stray_rows;             /* left out */
    int stretch_count;
    struct stretch stretches[SERIES_MAX_DAYS / SERIES_KEPT_GAP_DAYS + 1];
};

struct series *series_new(void);
void series_free(struct series *series);
/* Times must rise. Fails past SERIES_MAX_YEARS, and for lack of memory. */
bool series_add(struct series *series, const struct minute *minute, struct error *error);
/* After the last row. */
void series_finish(struct series *series);

/* The series must not be empty. An index up to a day outside a stretch counts on from it. */
int64_t series_time(const struct series *series, int index);

static inline float series_at(const struct series *series, enum series_column column, int index)
{
    return series->columns[column] ? series->columns[column][index] : NAN;
}

static inline int span_length(struct span span)
{
    return span.end - span.start;
}

/* The part from `start` to `end` that lies in `bounds`; empty if none does. */
static inline struct span span_within(struct span bounds, int start, int end)
{
    start = start < bounds.start ? bounds.start : start > bounds.end ? bounds.end : start;
    return (struct span){start, end < start ? start : end > bounds.end ? bounds.end : end};
}

static inline struct span series_span(const struct series *series, int start, int end)
{
    return span_within((struct span){0, series->count}, start, end);
}
