/* Step F: rest periods, from lying and quiet minutes. */
#include "rhythm/marks.h"
#include "rhythm/steps.h"

/* Without tilt, a quiet piece this long and this near a rest period is part of a broken night. */
#define SHORTEST_PIECE_MINUTES 90
#define LONGEST_BREAK_MINUTES 45

static bool is_candidate(uint8_t marks, bool is_patent)
{
    if (!(marks & MARK_BY_TILT))
        return marks & MARK_QUIET;
    return (marks & MARK_LYING) && (!is_patent || (marks & MARK_QUIET));
}

/* Time off the body never starts or ends a rest period. */
static struct span worn_part(const struct rhythm *rhythm, struct span span)
{
    while (span.start < span.end && !(rhythm->marks[span.start] & MARK_WORN))
        span.start++;
    while (span.start < span.end && !(rhythm->marks[span.end - 1] & MARK_WORN))
        span.end--;
    return span;
}

static bool is_long_enough(const struct rhythm *rhythm, struct span span)
{
    return marks_count(rhythm->marks, span, MARK_WORN) >= rhythm->settings.rest_minutes;
}

static bool is_mostly_cold(const struct rhythm *rhythm, struct span span)
{
    int votes = 0;

    for (int i = span.start; i < span.end; i++)
        if ((rhythm->marks[i] & MARK_WORN) && !isnan(rhythm->temp_c[i]))
            votes += rhythm->temp_c[i] < rhythm->settings.worn_above_c ? 1 : -1;
    return votes > 0;
}

/* Skin warms at rest. A sensor that cools instead is in a bag or on a shelf that is jolted. */
static bool is_off_the_body(const struct rhythm *rhythm, struct span span)
{
    return rhythm->settings.wear_mask && rhythm->temp_c && is_mostly_cold(rhythm, span) &&
           !is_mostly_cold(rhythm, marks_window(rhythm, span.end));
}

/* Appends a period, merged with those that it touches. */
static void add_rest(struct rhythm *rhythm, struct span rest)
{
    while (rhythm->rest_count > 0) {
        struct span last = rhythm->rests[rhythm->rest_count - 1];

        if (rest.start > last.end)
            break;
        rest.start = last.start < rest.start ? last.start : rest.start;
        rest.end = last.end > rest.end ? last.end : rest.end;
        rhythm->rest_count--;
    }
    rhythm->rests[rhythm->rest_count++] = rest;
}

/* MARK_REST shows the candidates. */
static void collect_rests(struct rhythm *rhythm, bool is_patent)
{
    struct span left = {0, rhythm->series->count}, chain = {0}, run;
    bool chain_has_rest = false;

    for (; span_length(run = marks_next_run(rhythm->marks, left, MARK_REST)) > 0;
         left.start = run.end) {
        struct span piece = worn_part(rhythm, run);
        bool is_rest = is_long_enough(rhythm, piece);
        int joined =
            is_patent || (rhythm->marks[run.start] & MARK_BY_TILT) ? 0 : LONGEST_BREAK_MINUTES;

        if (!is_rest && marks_count(rhythm->marks, piece, MARK_WORN) < SHORTEST_PIECE_MINUTES)
            continue;
        if (marks_count(rhythm->marks, piece, MARK_WORN | MARK_QUIET) == 0 ||
            is_off_the_body(rhythm, piece))
            continue;
        if (span_length(chain) == 0 || run.start - chain.end > joined) {
            chain.start = piece.start;
            chain_has_rest = false;
        }
        chain.end = run.end;
        chain_has_rest |= is_rest;
        if (chain_has_rest)
            add_rest(rhythm, (struct span){chain.start, piece.end});
    }
}

static void mark_rests(struct rhythm *rhythm)
{
    marks_set(rhythm->marks, (struct span){0, rhythm->series->count}, MARK_REST, false);
    for (int i = 0; i < rhythm->rest_count; i++)
        marks_set(rhythm->marks, rhythm->rests[i], MARK_REST, true);
}

static void refine_rests(struct rhythm *rhythm)
{
    int count = rhythm->rest_count;

    rhythm->rest_count = 0;
    for (int i = 0; i < count; i++) {
        struct span refined = worn_part(rhythm, edges_refine(rhythm, rhythm->rests[i]));

        add_rest(rhythm, is_long_enough(rhythm, refined) ? refined : rhythm->rests[i]);
    }
}

void rests_find(struct rhythm *rhythm)
{
    bool is_patent = rhythm->settings.method == RHYTHM_PATENT;

    for (int i = 0; i < rhythm->series->count; i++) {
        rhythm->marks[i] &= ~MARK_REST;
        if (is_candidate(rhythm->marks[i], is_patent))
            rhythm->marks[i] |= MARK_REST;
    }
    rhythm->rest_count = 0;
    collect_rests(rhythm, is_patent);
    mark_rests(rhythm);
    if (!is_patent) {
        refine_rests(rhythm);
        mark_rests(rhythm);
    }
}
