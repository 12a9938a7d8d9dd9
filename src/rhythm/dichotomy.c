/* Step G: the index. */
#include "dsp/stats.h"
#include "rhythm/marks.h"
#include "rhythm/steps.h"

/* For each day: a median of less says little about a day's activity. */
#define FEWEST_MINUTES_OUT 120

static const struct {
    const char *name, *words;
} gaps[] = {
    [DICHOTOMY_TOO_LITTLE_DATA] = {"too_little_data", "too little worn time"},
    [DICHOTOMY_NO_REST] = {"no_rest", "no rest period"},
    [DICHOTOMY_NO_ACTIVE_TIME] = {"no_active_time", "too little time out of rest"},
    [DICHOTOMY_ZERO_MEDIAN] = {"zero_median", "median activity out of rest is 0"},
    [DICHOTOMY_HAS_VALUE] = {NULL, NULL},
};

const char *dichotomy_gap_name(enum dichotomy_gap gap)
{
    return gaps[gap].name;
}

const char *dichotomy_gap_words(enum dichotomy_gap gap)
{
    return gaps[gap].words;
}

static enum dichotomy_gap gap_of(const struct dichotomy *index, int days)
{
    if (index->minutes_in == 0)
        return DICHOTOMY_NO_REST;
    if (index->minutes_out < FEWEST_MINUTES_OUT * days)
        return DICHOTOMY_NO_ACTIVE_TIME;
    /* Nothing is below 0: the two forms would give 0 and nearly 100. */
    return index->median_out == 0 ? DICHOTOMY_ZERO_MEDIAN : DICHOTOMY_HAS_VALUE;
}

struct dichotomy dichotomy_of(const struct rhythm *rhythm, struct span span, int days,
                              double *outside)
{
    const unsigned telling = MARK_WORN | MARK_REST | MARK_TRIMMED;
    struct dichotomy index = {.io_percent = NAN, .io_patent_percent = NAN};
    int above = 0;

    for (int i = span.start; i < span.end; i++)
        if ((rhythm->marks[i] & telling) == MARK_WORN)
            outside[index.minutes_out++] = series_at(rhythm->series, SERIES_ZCM, i);
    index.median_out = stats_median(outside, (size_t)index.minutes_out);
    for (int i = span.start; i < span.end; i++) {
        if ((rhythm->marks[i] & telling) == (MARK_WORN | MARK_REST)) {
            float count = series_at(rhythm->series, SERIES_ZCM, i);

            index.minutes_in++;
            index.minutes_below += count < index.median_out;
            above += count > index.median_out;
        }
    }
    double least_minutes = rhythm->settings.least_hours * MINUTES_PER_HOUR;
    bool has_enough = marks_count(rhythm->marks, span, MARK_WORN) >= days * least_minutes &&
                      span_length(span) >= (days - 1) * MINUTES_PER_DAY + least_minutes;

    index.gap = has_enough ? gap_of(&index, days) : DICHOTOMY_TOO_LITTLE_DATA;
    if (index.gap == DICHOTOMY_HAS_VALUE) {
        index.io_percent = 100.0 * index.minutes_below / index.minutes_in;
        index.io_patent_percent = 100 * (1 - (double)above / index.minutes_out);
    }
    return index;
}

void dichotomy_describe(const struct dichotomy *index, struct fields *fields)
{
    fields_add_number(fields, "io", index->io_percent, 4);
    fields_add_number(fields, "io_patent", index->io_patent_percent, 4);
    fields_add_text(fields, "io_reason", dichotomy_gap_name(index->gap));
    fields_add_number(fields, "minutes_in", index->minutes_in, 0);
    fields_add_number(fields, "minutes_out", index->minutes_out, 0);
    fields_add_number(fields, "median_out", index->median_out, 2);
}
