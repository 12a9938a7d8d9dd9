/* Steps A and B: when the sensor was worn. */
#include <stdlib.h>
#include <string.h>

#include "dsp/spline.h"
#include "rhythm/marks.h"
#include "rhythm/steps.h"

/* Across a gap of hours a spline overshoots by degrees, and calls the gap worn. */
#define LONGEST_TEMP_STEP_MINUTES 15

static bool spline_temperature(struct rhythm *rhythm)
{
    const struct series *series = rhythm->series;
    size_t size = (size_t)series->count * sizeof *rhythm->temp_c;

    if (!series->columns[SERIES_TEMP])
        return true;
    rhythm->temp_c = malloc(size);
    if (!rhythm->temp_c)
        return false;
    memcpy(rhythm->temp_c, series->columns[SERIES_TEMP], size);
    return spline_fill(rhythm->temp_c, series->count, LONGEST_TEMP_STEP_MINUTES);
}

/* A worn wrist is often cold, and a sleeper often still; both at once, for long, is a table. */
static void mark_cold_and_still(struct rhythm *rhythm)
{
    struct span run = {0};
    int evidence = 0;

    for (int i = 0; i < rhythm->series->count; i++) {
        float zcm = series_at(rhythm->series, SERIES_ZCM, i), temp_c = rhythm->temp_c[i];

        if (zcm > 0 || temp_c >= rhythm->settings.worn_above_c ||
            i - run.end > LONGEST_TEMP_STEP_MINUTES)
            evidence = 0;
        if (zcm != 0 || !(temp_c < rhythm->settings.worn_above_c))
            continue;
        if (evidence++ == 0)
            run.start = i;
        run.end = i + 1;
        if (evidence >= rhythm->settings.unworn_minutes) {
            marks_set(rhythm->marks, run, MARK_UNWORN, true);
            run.start = run.end;
        }
    }
}

bool wear_mark(struct rhythm *rhythm)
{
    const struct rhythm_settings *settings = &rhythm->settings;

    if (!spline_temperature(rhythm))
        return false;
    bool cold_is_enough = rhythm->temp_c && settings->method == RHYTHM_PATENT;

    if (settings->wear_mask && rhythm->temp_c && !cold_is_enough)
        mark_cold_and_still(rhythm);
    for (int i = 0; i < rhythm->series->count; i++) {
        if (settings->wear_mask && (series_at(rhythm->series, SERIES_WORN, i) == 0 ||
                                    (cold_is_enough && rhythm->temp_c[i] < settings->worn_above_c)))
            rhythm->marks[i] = MARK_UNWORN;
        if (!rhythm->marks[i] && !isnan(series_at(rhythm->series, SERIES_ZCM, i)))
            rhythm->marks[i] = MARK_WORN;
    }
    return true;
}
