#include "rhythm/marks.h"

void marks_set(uint8_t *marks, struct span span, enum mark mark, bool on)
{
    for (int i = span.start; i < span.end; i++)
        marks[i] = on ? marks[i] | mark : marks[i] & ~mark;
}

int marks_count(const uint8_t *marks, struct span span, unsigned wanted)
{
    int count = 0;

    for (int i = span.start; i < span.end; i++)
        count += (marks[i] & wanted) == wanted;
    return count;
}

struct span marks_next_run(const uint8_t *marks, struct span span, enum mark mark)
{
    struct span run = {span.start, span.start};

    while (run.start < span.end && !(marks[run.start] & mark))
        run.start++;
    for (run.end = run.start; run.end < span.end && (marks[run.end] & mark);)
        run.end++;
    return run;
}

/* A flipped run joins both neighbours into a longer one, so one pass does for each length. */
static int absorb_runs(int *lengths, int count, int length)
{
    int kept = 1;

    for (int run = 1; run < count; run++) {
        if (lengths[run] == length && run + 1 < count)
            lengths[kept - 1] += length + lengths[++run];
        else
            lengths[kept++] = lengths[run];
    }
    return kept;
}

void marks_smooth(uint8_t *marks, int count, enum mark mark, int shortest, int *lengths)
{
    int runs = 0;

    if (count == 0)
        return;
    for (int i = 0; i < count; i++) {
        if (i == 0 || ((marks[i] ^ marks[i - 1]) & mark))
            lengths[runs++] = 0;
        lengths[runs - 1]++;
    }
    for (int length = 1; length < shortest; length++)
        runs = absorb_runs(lengths, runs, length);
    bool on = marks[0] & mark;

    for (int run = 0, start = 0; run < runs; start += lengths[run++], on = !on)
        marks_set(marks, (struct span){start, start + lengths[run]}, mark, on);
}

struct span marks_window(const struct rhythm *rhythm, int end)
{
    int start = end > RHYTHM_POOLED_MINUTES ? end - RHYTHM_POOLED_MINUTES : 0;

    return series_span(rhythm->series, start, start + RHYTHM_POOLED_MINUTES);
}

const struct rhythm_day *marks_day_at(const struct rhythm *rhythm, int index)
{
    int low = 0, high = rhythm->day_count - 1;

    while (low < high) {
        int middle = (low + high + 1) / 2;

        if (rhythm->days[middle].span.start <= index)
            low = middle;
        else
            high = middle - 1;
    }
    return &rhythm->days[low];
}
