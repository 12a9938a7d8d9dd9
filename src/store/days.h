/* The `days` table, the list of days that are due, and the minutes from which they are made. */
#pragma once

#include "formats/minute_file.h"
#include "rhythm/rhythm.h"
#include "store/store.h"

/* A day's figures depend on this many days before it. */
#define DAYS_OF_CONTEXT 4

struct minute_range {
    int64_t from_unix_s, to_unix_s; /* the end is not part of it */
    bool takes_doubtful;            /* those of this boot, which follow the clock as it is now */
};

/* In order of time, with the parts of each minute joined. Their words are left out. */
bool store_read_minutes(struct store *store, const struct minute_range *range,
                        const struct minute_file_sink *sink, struct error *error);

/* Dates are as in rhythm/calendar.h. Makes the days of new minutes due, a limited number a call. */
bool store_plan_days(struct store *store, const struct calendar *calendar, int today,
                     bool *has_more, struct error *error);
/* The latest that is due and has ended; `today` if there is none. */
bool store_next_due_day(struct store *store, int today, int *date, struct error *error);
/* Stores that date as the analysis has it, and renews the day before. It is then no longer due. */
bool store_put_day(struct store *store, const struct rhythm *rhythm, int date, struct error *error);
/* The I<O of the `count` days before today, newest first; NAN for a day without. */
bool store_read_daily_io(struct store *store, int today, double *io_percent, int count,
                         struct error *error);

/* NULL if nothing was measured in it. */
const struct rhythm_day *measured_day(const struct rhythm *rhythm, int date);
