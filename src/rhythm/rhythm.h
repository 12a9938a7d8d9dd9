/*
 * Rest periods, the dichotomy index I<O, circadian figures and nights, from minute rows.
 * docs/rhythm.md has the method. A number with no value is NAN.
 *
 *     series_new, series_add for each row, series_finish, rhythm_analyse
 *
 * A day's rest periods depend on the days around it: to store a day, pass the four before it too.
 */
#pragma once

#include "rhythm/rhythm_settings.h"
#include "rhythm/series.h"

#define RHYTHM_POOLED_DAYS 3
#define RHYTHM_POOLED_MINUTES (RHYTHM_POOLED_DAYS * MINUTES_PER_DAY)

/* What the steps found of a minute. */
enum mark {
    MARK_WORN = 1 << 0,      /* it has a count, and is not masked */
    MARK_UNWORN = 1 << 1,    /* masked; a minute with neither mark is missing */
    MARK_BY_TILT = 1 << 2,   /* its day has tilt */
    MARK_LYING_RAW = 1 << 3, /* before smoothing */
    MARK_LYING = 1 << 4,
    MARK_QUIET = 1 << 5,
    MARK_REST = 1 << 6,
    MARK_TRIMMED = 1 << 7, /* too near the edge of a rest period for the index */
};

enum dichotomy_gap {
    DICHOTOMY_TOO_LITTLE_DATA,
    DICHOTOMY_NO_REST,
    DICHOTOMY_NO_ACTIVE_TIME,
    DICHOTOMY_ZERO_MEDIAN,
    DICHOTOMY_HAS_VALUE,
};

struct dichotomy {
    enum dichotomy_gap gap;
    double io_percent;        /* rest minutes below the median of the others */
    double io_patent_percent; /* 100 less those above it, as a share of the others */
    double median_out;
    int minutes_in, minutes_out, minutes_below;
};

struct circadian {
    double is, iv, l5, m10, ra, r24, mesor, amplitude;
    double l5_start_hours, m10_start_hours, peak_hours; /* by the clock */
};

enum night_basis {
    NIGHT_NONE,
    NIGHT_OF_REST,
    NIGHT_BY_CLOCK, /* no rest period was found, but there is a pulse or an SpO2 */
};

struct rhythm_night {
    enum night_basis basis;
    int64_t start_unix_s, end_unix_s;
    double rest_minutes;
    double spo2_minutes; /* how long there was a value */
    bool spo2_by_second; /* else the lowest and the time under 90% are of minute means */
    double spo2_mean_percent, spo2_lowest_percent, spo2_low_minutes, spo2_dips_per_hour;
    double resting_pulse_bpm;
};

/* From one local noon to the next. */
struct rhythm_day {
    int date; /* of its first noon; see calendar.h */
    char date_text[DATE_TEXT_SIZE];
    int64_t start_unix_s, end_unix_s;
    bool is_complete;  /* the record runs to its end */
    struct span clock; /* noon to noon; it may reach outside the series */
    struct span span;  /* the part of that in the series */
    struct span owned; /* with each rest period wholly in the day in which it ends */
    int worn_minutes, unworn_minutes, rest_minutes;
    double lying_from_deg;
    double lower_quartile, upper_quartile, quiet_up_to; /* counts; for the robust method */
    struct dichotomy index, pooled;                     /* pooled with the two days before */
    struct rhythm_night night;
};

struct rhythm {
    const struct series *series; /* not owned */
    struct rhythm_settings settings;
    struct calendar calendar;
    uint8_t *marks; /* for each minute of the series */
    float *temp_c;  /* the same, splined; NULL if there is no temperature */
    struct span *rests;
    int rest_count;
    struct rhythm_day *days;
    int day_count;
    int worn_minutes, unworn_minutes;
    struct dichotomy whole, last_72h;
    struct circadian circadian;
};

/* NULL: out of memory. The series, which may be empty, must outlive the result. */
struct rhythm *rhythm_analyse(const struct series *series, const struct rhythm_settings *settings,
                              const struct calendar *calendar);
void rhythm_free(struct rhythm *rhythm);

/* The patent's summed variance over the day, for display: `sums` gets a value for each minute. */
void rhythm_variance_sums(const struct rhythm *rhythm, const struct rhythm_day *day, double *sums);

/* A word for programs, and a phrase for people. NULL if the index has a value. */
const char *dichotomy_gap_name(enum dichotomy_gap gap);
const char *dichotomy_gap_words(enum dichotomy_gap gap);

/* These append named values, but for the times. Texts are static or point into the argument. */
void dichotomy_describe(const struct dichotomy *index, struct fields *fields);
void circadian_describe(const struct circadian *figures, struct fields *fields);
void rhythm_day_describe(const struct rhythm_day *day, struct fields *fields);
void rhythm_night_describe(const struct rhythm_night *night, struct fields *fields);
