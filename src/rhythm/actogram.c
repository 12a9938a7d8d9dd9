#include "rhythm/actogram.h"

#include <assert.h>

void actogram_row(const struct rhythm *rhythm, const struct rhythm_day *day, int count,
                  struct actogram_cell *cells)
{
    struct {
        double sum;
        int worn, rest, unworn;
    } tallies[ACTOGRAM_MAX_CELLS] = {0};
    int width = MINUTES_PER_DAY / count;

    assert(count <= ACTOGRAM_MAX_CELLS && width * count == MINUTES_PER_DAY);
    for (int i = day->span.start; i < day->span.end; i++) {
        int minute = i - day->clock.start;

        if (span_length(day->clock) != MINUTES_PER_DAY)
            minute = (calendar_clock_minutes(&rhythm->calendar, series_time(rhythm->series, i)) +
                      MINUTES_PER_DAY / 2) %
                     MINUTES_PER_DAY;
        tallies[minute / width].unworn += (rhythm->marks[i] & MARK_UNWORN) != 0;
        if (rhythm->marks[i] & MARK_WORN) {
            tallies[minute / width].sum += series_at(rhythm->series, SERIES_ZCM, i);
            tallies[minute / width].worn++;
            tallies[minute / width].rest += (rhythm->marks[i] & MARK_REST) != 0;
        }
    }
    for (int cell = 0; cell < count; cell++) {
        bool is_worn = 2 * tallies[cell].worn >= width;

        cells[cell] = (struct actogram_cell){
            .activity = is_worn ? tallies[cell].sum / tallies[cell].worn : NAN,
            .is_rest = is_worn && 2 * tallies[cell].rest >= tallies[cell].worn,
            .is_unworn = !is_worn && tallies[cell].unworn > 0,
        };
    }
}

double actogram_scale(const struct rhythm *rhythm, const struct rhythm_day *days, int day_count,
                      int count)
{
    struct actogram_cell cells[ACTOGRAM_MAX_CELLS];
    double sum = 0, squares = 0;
    int present = 0;

    for (int day = 0; day < day_count; day++) {
        actogram_row(rhythm, &days[day], count, cells);
        for (int cell = 0; cell < count; cell++) {
            if (!isnan(cells[cell].activity)) {
                sum += cells[cell].activity;
                squares += cells[cell].activity * cells[cell].activity;
                present++;
            }
        }
    }
    if (sum == 0)
        return 1;
    /* The mean and two standard deviations. */
    return (sum + 2 * sqrt(fmax(present * squares - sum * sum, 0))) / present;
}
