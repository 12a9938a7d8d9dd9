/* The usual figures of actigraphy, over the whole days from the first row. */
#include "dsp/mean.h"
#include "rhythm/marks.h"
#include "rhythm/steps.h"

#define L5_MINUTES (5 * MINUTES_PER_HOUR)
#define M10_MINUTES (10 * MINUTES_PER_HOUR)
#define RADIANS_PER_MINUTE (2 * M_PI / MINUTES_PER_DAY)
/* A variance below this share of the squared mean is rounding error. */
#define FLAT_SHARE 1e-12

struct record {
    const struct rhythm *rhythm;
    int minutes;
    double first_clock_minutes;
    struct mean all, by_minute[MINUTES_PER_DAY];
};

static double count_at(const struct record *record, int index)
{
    const struct rhythm *rhythm = record->rhythm;

    return rhythm->marks[index] & MARK_WORN ? series_at(rhythm->series, SERIES_ZCM, index) : NAN;
}

static double clock_hours(const struct record *record, double minute)
{
    return fmod(record->first_clock_minutes + minute + MINUTES_PER_DAY, MINUTES_PER_DAY) /
           MINUTES_PER_HOUR;
}

static double hourly_mean(const struct record *record, int hour)
{
    struct mean mean = {0};

    for (int i = 0; i < MINUTES_PER_HOUR; i++)
        mean_add(&mean, count_at(record, hour * MINUTES_PER_HOUR + i));
    return mean_of(mean);
}

static void add_stability(const struct record *record, struct circadian *figures)
{
    struct mean by_hour[HOURS_PER_DAY] = {0}, level = {0}, squares = {0}, steps = {0};
    struct mean pattern = {0};
    double centre = mean_of(record->all), last = NAN;

    for (int hour = 0; hour < record->minutes / MINUTES_PER_HOUR; hour++) {
        double value = hourly_mean(record, hour) - centre;

        mean_add(&by_hour[hour % HOURS_PER_DAY], value);
        mean_add(&level, value);
        mean_add(&squares, value * value);
        mean_add(&steps, (value - last) * (value - last));
        last = value;
    }
    double variance = mean_of(squares) - mean_of(level) * mean_of(level);

    if (variance <= FLAT_SHARE * centre * centre)
        return;
    /* Weighted by the days that have each hour, so that gaps cannot lift IS above 1. */
    for (int hour = 0; hour < HOURS_PER_DAY; hour++) {
        pattern.sum += by_hour[hour].count * pow(mean_of(by_hour[hour]) - mean_of(level), 2);
        pattern.count += by_hour[hour].count;
    }
    figures->is = mean_of(pattern) / variance;
    figures->iv = mean_of(steps) / variance;
}

static double autocorrelation_24h(const struct record *record)
{
    struct mean products = {0}, squares = {0};
    double centre = mean_of(record->all);

    for (int i = 0; i < record->minutes; i++) {
        double value = count_at(record, i) - centre;

        mean_add(&squares, value * value);
        if (i >= MINUTES_PER_DAY)
            mean_add(&products, value * (count_at(record, i - MINUTES_PER_DAY) - centre));
    }
    bool varies = mean_of(squares) > FLAT_SHARE * centre * centre;

    return products.count && varies ? products.sum / squares.sum : NAN;
}

/* The mean day's highest (sign 1) or lowest (-1) window, wrapping. */
static double extreme_window(const struct record *record, int length, int sign, double *start_hours)
{
    double best = NAN;

    for (int start = 0; start < MINUTES_PER_DAY; start++) {
        struct mean window = {0};

        for (int i = start; i < start + length; i++)
            mean_add(&window, mean_of(record->by_minute[i % MINUTES_PER_DAY]));
        if (isnan(best) || sign * mean_of(window) > sign * best) {
            best = mean_of(window);
            *start_hours = clock_hours(record, start);
        }
    }
    return best;
}

/* Least squares on the minutes. About their means, cosine and sine are two unknowns. */
static void add_cosinor(const struct record *record, struct circadian *figures)
{
    double c = 0, s = 0, cc = 0, ss = 0, cs = 0, cy = 0, sy = 0;
    double total = record->all.count, centre = mean_of(record->all);

    for (int i = 0; i < MINUTES_PER_DAY; i++) {
        struct mean minute = record->by_minute[i];
        double cosine = cos(RADIANS_PER_MINUTE * i), sine = sin(RADIANS_PER_MINUTE * i);
        double weight = minute.count / total, excess = (minute.sum - minute.count * centre) / total;

        c += weight * cosine;
        s += weight * sine;
        cc += weight * cosine * cosine;
        ss += weight * sine * sine;
        cs += weight * cosine * sine;
        cy += excess * cosine;
        sy += excess * sine;
    }
    cc -= c * c;
    ss -= s * s;
    cs -= c * s;
    double determinant = cc * ss - cs * cs;
    double a = (cy * ss - sy * cs) / determinant, b = (sy * cc - cy * cs) / determinant;

    figures->mesor = centre - a * c - b * s;
    figures->amplitude = hypot(a, b);
    if (a * a + b * b > FLAT_SHARE * centre * centre)
        figures->peak_hours = clock_hours(record, atan2(b, a) / RADIANS_PER_MINUTE);
}

/* A sensor that is never worn at night would otherwise give the evening as L5. */
static bool has_every_hour(const struct record *record)
{
    for (int start = 0; start < MINUTES_PER_DAY; start += MINUTES_PER_HOUR) {
        int count = 0;

        for (int i = start; i < start + MINUTES_PER_HOUR; i++)
            count += record->by_minute[i].count;
        if (count == 0)
            return false;
    }
    return true;
}

struct circadian circadian_of(const struct rhythm *rhythm)
{
    int days = rhythm->series->count / MINUTES_PER_DAY;
    struct circadian figures = {NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN};
    struct record record = {.rhythm = rhythm, .minutes = days * MINUTES_PER_DAY};
    double least_minutes = rhythm->settings.least_hours * MINUTES_PER_HOUR;

    for (int i = 0; i < record.minutes; i++) {
        mean_add(&record.all, count_at(&record, i));
        mean_add(&record.by_minute[i % MINUTES_PER_DAY], count_at(&record, i));
    }
    if (record.all.count < least_minutes || !has_every_hour(&record))
        return figures;
    record.first_clock_minutes =
        calendar_clock_minutes(&rhythm->calendar, series_time(rhythm->series, 0));
    figures.l5 = extreme_window(&record, L5_MINUTES, -1, &figures.l5_start_hours);
    figures.m10 = extreme_window(&record, M10_MINUTES, 1, &figures.m10_start_hours);
    if (figures.m10 > 0)
        figures.ra = (figures.m10 - figures.l5) / (figures.m10 + figures.l5);
    add_cosinor(&record, &figures);
    if (days >= 2 && record.all.count >= 2 * least_minutes) {
        add_stability(&record, &figures);
        figures.r24 = autocorrelation_24h(&record);
    }
    return figures;
}

void circadian_describe(const struct circadian *figures, struct fields *fields)
{
    fields_add_number(fields, "is", figures->is, 4);
    fields_add_number(fields, "iv", figures->iv, 4);
    fields_add_number(fields, "l5", figures->l5, 4);
    fields_add_number(fields, "l5_start", figures->l5_start_hours, 4);
    fields_add_number(fields, "m10", figures->m10, 4);
    fields_add_number(fields, "m10_start", figures->m10_start_hours, 4);
    fields_add_number(fields, "ra", figures->ra, 4);
    fields_add_number(fields, "r24", figures->r24, 4);
    fields_add_number(fields, "mesor", figures->mesor, 4);
    fields_add_number(fields, "amplitude", figures->amplitude, 4);
    fields_add_number(fields, "peak", figures->peak_hours, 4);
}
