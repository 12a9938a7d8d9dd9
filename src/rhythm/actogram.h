/* A day's activity in even steps of the clock, for drawing. */
#pragma once

#include "rhythm/rhythm.h"

#define ACTOGRAM_MAX_CELLS 144

struct actogram_cell {
    double activity; /* the mean count; NAN unless half of its minutes were worn */
    bool is_rest, is_unworn;
};

/*
 * `count` cells from noon to noon. An hour that the clock skips is empty, and one that it repeats
 * holds both.
 */
void actogram_row(const struct rhythm *rhythm, const struct rhythm_day *day, int count,
                  struct actogram_cell *cells);
/* A full-scale value for these days that one burst does not set. Above 0. */
double actogram_scale(const struct rhythm *rhythm, const struct rhythm_day *days, int day_count,
                      int count);
