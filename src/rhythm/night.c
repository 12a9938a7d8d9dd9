/* A day's night, with its SpO2 and pulse. */
#include "dsp/stats.h"
#include "rhythm/marks.h"
#include "rhythm/steps.h"

/* A rest period this near the longest one belongs to the same night. */
#define LONGEST_WAKING_MINUTES 120
#define CLOCK_NIGHT_FROM_HOUR 23
#define CLOCK_NIGHT_TO_HOUR (HOURS_PER_DAY + 7)
/* Less says too little about a night for a mean, a median or a rate. */
#define FEWEST_MINUTES 30

/* Of the chains of rest periods with only short wakings between them, the one with most rest. */
static struct span main_rest(const uint8_t *marks, struct span left)
{
    struct span best = {0}, chain = {0}, run;
    int best_minutes = 0, minutes = 0;

    for (; span_length(run = marks_next_run(marks, left, MARK_REST)) > 0; left.start = run.end) {
        if (minutes == 0 || run.start - chain.end > LONGEST_WAKING_MINUTES) {
            chain.start = run.start;
            minutes = 0;
        }
        chain.end = run.end;
        minutes += span_length(run);
        if (minutes > best_minutes) {
            best = chain;
            best_minutes = minutes;
        }
    }
    return best;
}

static int index_at_hour(const struct rhythm *rhythm, const struct rhythm_day *day, int hour)
{
    int64_t after_noon_s = calendar_time(&rhythm->calendar, day->date, hour) - day->start_unix_s;

    return day->clock.start + (int)(after_noon_s / SECONDS_PER_MINUTE);
}

static void add_spo2(const struct series *series, struct span span, struct rhythm_night *night)
{
    double seconds = 0, sum = 0, low_s = 0, dips = 0, dips_s = 0;

    night->spo2_by_second = true;
    for (int i = span.start; i < span.end; i++) {
        double spo2 = series_at(series, SERIES_SPO2, i);
        double lowest = series_at(series, SERIES_SPO2_LOWEST, i);
        double measured_s = series_at(series, SERIES_SPO2_SECONDS, i);
        double under_s = series_at(series, SERIES_SPO2_LOW_SECONDS, i);
        double begun = series_at(series, SERIES_SPO2_DIPS, i);

        /* A minute with too few seconds for a median may still have a lowest value. */
        night->spo2_lowest_percent = fmin(night->spo2_lowest_percent, fmin(lowest, spo2));
        /* One that was too low to measure has no median either, but has its low seconds. */
        if (isnan(spo2)) {
            low_s += isnan(under_s) ? 0 : under_s;
            continue;
        }
        night->spo2_by_second &= !isnan(lowest) && !isnan(under_s);
        if (isnan(measured_s))
            measured_s = SECONDS_PER_MINUTE;
        seconds += measured_s;
        sum += spo2 * measured_s;
        low_s += !isnan(under_s) ? under_s : spo2 < LOW_SPO2_PERCENT ? measured_s : 0;
        if (!isnan(begun)) {
            dips += begun;
            dips_s += measured_s;
        }
    }
    night->spo2_minutes = seconds / SECONDS_PER_MINUTE;
    if (night->spo2_minutes >= FEWEST_MINUTES)
        night->spo2_mean_percent = sum / seconds;
    /* "None under 90%" from a few minutes would reassure without cause. */
    if (night->spo2_minutes >= FEWEST_MINUTES || low_s > 0)
        night->spo2_low_minutes = low_s / SECONDS_PER_MINUTE;
    if (dips_s >= FEWEST_MINUTES * SECONDS_PER_MINUTE)
        night->spo2_dips_per_hour = dips * SECONDS_PER_HOUR / dips_s;
}

static double resting_pulse_bpm(const struct rhythm *rhythm, struct span span, unsigned wanted,
                                double *pulses)
{
    size_t count = 0;

    for (int i = span.start; i < span.end; i++) {
        float pulse = series_at(rhythm->series, SERIES_PULSE, i);

        if (!isnan(pulse) && (rhythm->marks[i] & wanted) == wanted)
            pulses[count++] = pulse;
    }
    return count >= FEWEST_MINUTES ? stats_median(pulses, count) : NAN;
}

struct rhythm_night night_of(const struct rhythm *rhythm, const struct rhythm_day *day,
                             double *scratch)
{
    static const struct rhythm_night none = {
        .rest_minutes = NAN,
        .spo2_minutes = NAN,
        .spo2_mean_percent = NAN,
        .spo2_lowest_percent = NAN,
        .spo2_low_minutes = NAN,
        .spo2_dips_per_hour = NAN,
        .resting_pulse_bpm = NAN,
    };
    struct rhythm_night night = none;
    struct span span = main_rest(rhythm->marks, day->owned);
    bool has_rest = span_length(span) > 0;

    if (has_rest)
        night.rest_minutes = marks_count(rhythm->marks, span, MARK_REST | MARK_WORN);
    else
        span = span_within(day->span, index_at_hour(rhythm, day, CLOCK_NIGHT_FROM_HOUR),
                           index_at_hour(rhythm, day, CLOCK_NIGHT_TO_HOUR));
    add_spo2(rhythm->series, span, &night);
    night.resting_pulse_bpm = resting_pulse_bpm(rhythm, span, has_rest ? MARK_REST : 0, scratch);
    if (!has_rest && isnan(night.spo2_lowest_percent) && isnan(night.resting_pulse_bpm))
        return none;
    night.basis = has_rest ? NIGHT_OF_REST : NIGHT_BY_CLOCK;
    night.start_unix_s = series_time(rhythm->series, span.start);
    night.end_unix_s = series_time(rhythm->series, span.end);
    return night;
}

void rhythm_night_describe(const struct rhythm_night *night, struct fields *fields)
{
    static const char *const bases[] = {[NIGHT_OF_REST] = "rest", [NIGHT_BY_CLOCK] = "clock"};
    const char *spo2_basis = night->spo2_by_second ? "seconds" : "minute_means";

    fields_add_text(fields, "night_basis", bases[night->basis]);
    fields_add_number(fields, "night_rest_minutes", night->rest_minutes, 0);
    fields_add_text(fields, "spo2_basis", night->spo2_minutes > 0 ? spo2_basis : NULL);
    fields_add_number(fields, "spo2_minutes", night->spo2_minutes, 0);
    fields_add_number(fields, "spo2_mean", night->spo2_mean_percent, 1);
    fields_add_number(fields, "spo2_lowest", night->spo2_lowest_percent, 0);
    fields_add_number(fields, "spo2_low_minutes", night->spo2_low_minutes, 1);
    fields_add_number(fields, "spo2_dips_per_hour", night->spo2_dips_per_hour, 1);
    fields_add_number(fields, "resting_pulse", night->resting_pulse_bpm, 1);
}
