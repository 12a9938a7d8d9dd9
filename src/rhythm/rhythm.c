#include "rhythm/rhythm.h"

#include <stdlib.h>

#include "rhythm/marks.h"
#include "rhythm/steps.h"

const char *const rhythm_method_names[] = {"robust", "patent", NULL};

/* The index of the first minute that starts at or after the time. */
static int index_in(const struct stretch *stretch, int64_t unix_s)
{
    return stretch->span.start +
           (int)ceil((double)(unix_s - stretch->start_unix_s) / SECONDS_PER_MINUTE);
}

static struct rhythm_day day_of(const struct rhythm *rhythm, const struct stretch *stretch,
                                int date)
{
    struct rhythm_day day = {
        .date = date,
        .start_unix_s = calendar_time(&rhythm->calendar, date, NOON_HOUR),
        .end_unix_s = calendar_time(&rhythm->calendar, date + 1, NOON_HOUR),
        .lying_from_deg = NAN,
        .quiet_up_to = NAN,
    };
    struct tm parts = calendar_date_parts(date);

    strftime(day.date_text, sizeof day.date_text, "%Y-%m-%d", &parts);
    day.clock =
        (struct span){index_in(stretch, day.start_unix_s), index_in(stretch, day.end_unix_s)};
    day.span = series_span(rhythm->series, day.clock.start, day.clock.end);
    day.is_complete = day.clock.end <= rhythm->series->count;
    day.worn_minutes = marks_count(rhythm->marks, day.span, MARK_WORN);
    day.unworn_minutes = marks_count(rhythm->marks, day.span, MARK_UNWORN);
    return day;
}

static bool list_days(struct rhythm *rhythm)
{
    const struct series *series = rhythm->series;

    for (int i = 0; i < series->stretch_count; i++) {
        const struct stretch *stretch = &series->stretches[i];
        int first = calendar_noon_date(&rhythm->calendar, stretch->start_unix_s);
        int last =
            calendar_noon_date(&rhythm->calendar, series_time(series, stretch->span.end - 1));
        size_t count = (size_t)rhythm->day_count + (size_t)abs(last - first) + 1;
        struct rhythm_day *days = realloc(rhythm->days, count * sizeof *days);

        if (!days)
            return false;
        rhythm->days = days;
        for (int date = first; date == first || date <= last; date++)
            days[rhythm->day_count++] = day_of(rhythm, stretch, date);
    }
    return true;
}

static void find_rests(struct rhythm *rhythm, double *scratch)
{
    lying_mark(rhythm, scratch);
    if (rhythm->settings.method == RHYTHM_PATENT) {
        plateau_mark(rhythm, scratch);
        rests_find(rhythm);
        return;
    }
    quiet_set_limits(rhythm, scratch);
    quiet_mark(rhythm, scratch);
    rests_find(rhythm);
    if (quiet_relax_limits(rhythm)) {
        quiet_mark(rhythm, scratch);
        rests_find(rhythm);
    }
}

static void trim_around(struct rhythm *rhythm, int edge)
{
    int reach = rhythm->settings.trim_minutes;

    marks_set(rhythm->marks, series_span(rhythm->series, edge - reach, edge + reach), MARK_TRIMMED,
              true);
}

/* A border between days moves back to the start of the rest period that it would cut. */
static int border_at(const struct rhythm *rhythm, int index, int *rest)
{
    while (*rest < rhythm->rest_count && rhythm->rests[*rest].end <= index)
        ++*rest;
    return *rest < rhythm->rest_count && rhythm->rests[*rest].start < index
               ? rhythm->rests[*rest].start
               : index;
}

/* A day spent wholly in a rest period that ends later owns few minutes, but lacks no data. */
static struct dichotomy index_of_day(const struct rhythm *rhythm, const struct rhythm_day *day,
                                     double *scratch)
{
    struct dichotomy index = dichotomy_of(rhythm, day->owned, 1, scratch);

    if (index.gap == DICHOTOMY_TOO_LITTLE_DATA && index.minutes_in == 0 &&
        day->worn_minutes >= rhythm->settings.least_hours * MINUTES_PER_HOUR)
        index.gap = DICHOTOMY_NO_ACTIVE_TIME;
    return index;
}

static void sum_up_days(struct rhythm *rhythm, double *scratch)
{
    int rest = 0;

    for (int i = 0; i < rhythm->day_count; i++) {
        struct rhythm_day *day = &rhythm->days[i];
        const struct rhythm_day *first = day;

        day->owned.start = border_at(rhythm, day->span.start, &rest);
        day->owned.end = border_at(rhythm, day->span.end, &rest);
        while (first > rhythm->days && day->date - first[-1].date < RHYTHM_POOLED_DAYS)
            first--;
        day->rest_minutes = marks_count(rhythm->marks, day->owned, MARK_REST | MARK_WORN);
        day->index = index_of_day(rhythm, day, scratch);
        day->pooled = dichotomy_of(rhythm, (struct span){first->owned.start, day->owned.end},
                                   RHYTHM_POOLED_DAYS, scratch);
        day->night = night_of(rhythm, day, scratch);
        rhythm->worn_minutes += day->worn_minutes;
        rhythm->unworn_minutes += day->unworn_minutes;
    }
}

static void sum_up(struct rhythm *rhythm, double *scratch)
{
    int count = rhythm->series->count;

    for (int i = 0; i < rhythm->rest_count; i++) {
        trim_around(rhythm, rhythm->rests[i].start);
        trim_around(rhythm, rhythm->rests[i].end);
    }
    sum_up_days(rhythm, scratch);
    rhythm->whole = dichotomy_of(rhythm, (struct span){0, count}, 1, scratch);
    rhythm->last_72h =
        dichotomy_of(rhythm, marks_window(rhythm, count), RHYTHM_POOLED_DAYS, scratch);
    rhythm->circadian = circadian_of(rhythm);
}

struct rhythm *rhythm_analyse(const struct series *series, const struct rhythm_settings *settings,
                              const struct calendar *calendar)
{
    size_t room = (size_t)series->count + 1;
    struct rhythm *rhythm = malloc(sizeof *rhythm);

    if (!rhythm)
        return NULL;
    *rhythm = (struct rhythm){.series = series, .settings = *settings, .calendar = *calendar};
    rhythm->marks = calloc(room, sizeof *rhythm->marks);
    rhythm->rests = calloc(room / (size_t)settings->rest_minutes + 1, sizeof *rhythm->rests);
    double *scratch = rhythm->marks && rhythm->rests && wear_mark(rhythm) && list_days(rhythm)
                          ? malloc(room * sizeof *scratch)
                          : NULL;

    if (!scratch) {
        rhythm_free(rhythm);
        return NULL;
    }
    find_rests(rhythm, scratch);
    sum_up(rhythm, scratch);
    free(scratch);
    return rhythm;
}

void rhythm_free(struct rhythm *rhythm)
{
    if (!rhythm)
        return;
    free(rhythm->marks);
    free(rhythm->temp_c);
    free(rhythm->rests);
    free(rhythm->days);
    free(rhythm);
}

void rhythm_day_describe(const struct rhythm_day *day, struct fields *fields)
{
    fields_add_text(fields, "date", day->date_text);
    fields_add_number(fields, "hours",
                      (double)(day->end_unix_s - day->start_unix_s) / SECONDS_PER_HOUR, 1);
    fields_add_flag(fields, "complete", day->is_complete);
    fields_add_number(fields, "worn_minutes", day->worn_minutes, 0);
    fields_add_number(fields, "unworn_minutes", day->unworn_minutes, 0);
    fields_add_number(fields, "rest_minutes", day->rest_minutes, 0);
    fields_add_flag(fields, "by_tilt", !isnan(day->lying_from_deg));
    dichotomy_describe(&day->index, fields);
    fields_add_number(fields, "io_72h", day->pooled.io_percent, 4);
    fields_add_number(fields, "io_72h_patent", day->pooled.io_patent_percent, 4);
    fields_add_text(fields, "io_72h_reason", dichotomy_gap_name(day->pooled.gap));
}
