/* Runs of marked minutes, and the windows that the steps share. */
#pragma once

#include "rhythm/rhythm.h"

void marks_set(uint8_t *marks, struct span span, enum mark mark, bool on);
/* The minutes that have all of these marks. */
int marks_count(const uint8_t *marks, struct span span, unsigned wanted);
/* The first run within the span; empty if there is none. */
struct span marks_next_run(const uint8_t *marks, struct span span, enum mark mark);
/*
 * While an inner run, marked or not, is shorter than `shortest`, flips the shortest, and of those
 * the earliest. `lengths` has room for each minute.
 */
void marks_smooth(uint8_t *marks, int count, enum mark mark, int shortest, int *lengths);

/* The 72 hours that end with that index, or the first 72 of the series. */
struct span marks_window(const struct rhythm *rhythm, int end);
/* The day of a minute of the series, or else the last one before it. */
const struct rhythm_day *marks_day_at(const struct rhythm *rhythm, int index);
