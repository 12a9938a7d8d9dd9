/* The double-plotted actogram, and for a long record a map of all its rest periods. */
#include "formats/report/page.h"
#include "rhythm/actogram.h"

#define CELLS ACTOGRAM_MAX_CELLS
#define HALF_WIDTH (PLOT_WIDTH / 2.0)
#define CELL_WIDTH (HALF_WIDTH / CELLS)
#define ROWS_TOP 20
#define ROW_GAP 2
#define HOURS_BETWEEN_LABELS 6
/* The map has a column a day up to this many; past that, for every second day and so on. */
#define MOST_MAP_COLUMNS 1300
#define MAP_CELLS 96

static bool cell_shows(const struct actogram_cell *cell, bool unworn)
{
    return unworn ? cell->is_unworn : cell->is_rest;
}

/* The next run of resting or of unworn cells; empty if there is none. */
static struct span next_cells(const struct actogram_cell *cells, int from, int count, bool unworn)
{
    struct span run = {from, from};

    while (run.start < count && !cell_shows(&cells[run.start], unworn))
        run.start++;
    for (run.end = run.start; run.end < count && cell_shows(&cells[run.end], unworn);)
        run.end++;
    return run;
}

static void draw_day(FILE *file, const struct actogram_cell *cells, double left, double top,
                     double height, double scale)
{
    double bottom = top + height;

    for (int unworn = 0; unworn <= 1; unworn++)
        for (struct span run = {0}; span_length(run = next_cells(cells, run.end, CELLS, unworn));)
            svg_rect(file, left + run.start * CELL_WIDTH, top, span_length(run) * CELL_WIDTH,
                     height, unworn ? "unworn" : "rest");
    svg_path_open(file, "solid");
    fprintf(file, "M%.1f %.1f", left, bottom);
    for (int cell = 0; cell < CELLS; cell++) {
        double activity = cells[cell].activity;
        /* A count of zero still draws a base line, which missing data does not. */
        double bar = isnan(activity) ? 0 : 0.6 + (height - 0.6) * fmin(activity / scale, 1);

        fprintf(file, "V%.1fH%.1f", bottom - bar, left + (cell + 1) * CELL_WIDTH);
    }
    fprintf(file, "V%.1fz", bottom);
    svg_path_close(file);
}

static void draw_hours(FILE *file, double bottom)
{
    for (int hour = 0; hour <= 2 * HOURS_PER_DAY; hour += HOURS_BETWEEN_LABELS) {
        double x = PLOT_LEFT + HALF_WIDTH * hour / HOURS_PER_DAY;

        svg_line(file, x, ROWS_TOP - 4, x, bottom, hour % HOURS_PER_DAY ? "grid" : "axis");
        svg_text(file, x, ROWS_TOP - 9, "middle", "%02d:00", (NOON_HOUR + hour) % HOURS_PER_DAY);
    }
}

void section_actogram(const struct page *page)
{
    double scale = actogram_scale(page->rhythm, page->days, page->day_count, CELLS);
    double pitch = page->day_count <= 9 ? 34 : page->day_count <= 16 ? 26 : 20;
    struct actogram_cell cells[CELLS];
    char name[DATE_TEXT_SIZE];
    FILE *file = page->file;

    page_section(page, "Actogram", true);
    svg_open(file, ROWS_TOP + pitch * page->day_count + 4, "Activity, two days a row");
    svg_text(file, SVG_WIDTH, ROWS_TOP - 9, "end", "I&lt;O");
    for (int row = 0; row < page->day_count; row++) {
        const struct rhythm_day *day = &page->days[row];
        double top = ROWS_TOP + row * pitch, label_y = top + pitch / 2 + 4;

        actogram_row(page->rhythm, day, CELLS, cells);
        draw_day(file, cells, PLOT_LEFT, top, pitch - ROW_GAP, scale);
        if (row > 0)
            draw_day(file, cells, PLOT_LEFT + HALF_WIDTH, top - pitch, pitch - ROW_GAP, scale);
        svg_text(file, PLOT_LEFT - 6, label_y, "end", "%s%s", page_day_name(day->date, name),
                 span_length(day->clock) == MINUTES_PER_DAY ? "" : "*");
        if (day->index.gap == DICHOTOMY_HAS_VALUE)
            svg_text(file, SVG_WIDTH, label_y, "end name", "%.1f", day->index.io_percent);
        else
            svg_text(file, SVG_WIDTH, label_y, "end", "–");
    }
    draw_hours(file, ROWS_TOP + pitch * page->day_count - ROW_GAP);
    svg_close(file);
    fputs("<p class=\"key\">", file);
    svg_key(file, KEY_BOX, "solid", "Activity");
    page_shade_key(page);
    svg_key(file, KEY_BOX, "missing", "No data");
    fprintf(
        file,
        "</p>\n<p class=\"note\">Each row starts at noon on its date, and goes on with the next "
        "day. A bar is the mean of 10 minutes; its full height is %.0f counts a minute or more.",
        scale);
    for (const struct rhythm_day *day = page->days; day < page->days + page->day_count; day++)
        if (span_length(day->clock) != MINUTES_PER_DAY)
            fprintf(file, " * The clock changed: this day has %g hours.",
                    span_length(day->clock) / (double)MINUTES_PER_HOUR);
    fputs("</p>\n</section>\n", file);
}

static void draw_map_columns(const struct plot *plot, const struct rhythm *rhythm, bool unworn)
{
    int step = 1 + rhythm->day_count / MOST_MAP_COLUMNS;
    double width = plot_x(plot, step) - plot_x(plot, 0), cell_height = plot->height / MAP_CELLS;
    struct actogram_cell cells[MAP_CELLS];

    fprintf(plot->file, "<path class=\"%s\" stroke-width=\"%.2f\" d=\"",
            unworn ? "column-off" : "column", width > 4 ? 0.8 * width : fmax(width, 0.3));
    for (int day = 0; day < rhythm->day_count; day += step) {
        actogram_row(rhythm, &rhythm->days[day], MAP_CELLS, cells);
        for (struct span run = {0};
             span_length(run = next_cells(cells, run.end, MAP_CELLS, unworn));)
            fprintf(plot->file, "M%.2f %.1fv%.1f", plot_x(plot, rhythm->days[day].date),
                    plot->top + run.start * cell_height, span_length(run) * cell_height);
    }
    svg_path_close(plot->file);
}

void section_overview(const struct page *page)
{
    const struct rhythm *rhythm = page->rhythm;
    struct plot plot = {page->file, 8, 168, .x_from = rhythm->days[0].date - 0.5,
                        .x_to = rhythm->days[rhythm->day_count - 1].date + 0.5};

    page_section(page, "Rest periods of the whole record", false);
    svg_open(page->file, 198, "The clock times of rest, for each day");
    for (int hour = 0; hour <= HOURS_PER_DAY; hour += HOURS_BETWEEN_LABELS) {
        double y = plot.top + plot.height * hour / HOURS_PER_DAY;

        svg_line(page->file, PLOT_LEFT, y, PLOT_RIGHT, y, hour < HOURS_PER_DAY ? "grid" : "axis");
        svg_text(page->file, PLOT_LEFT - 6, y + 3.5, "end", "%02d:00",
                 (NOON_HOUR + hour) % HOURS_PER_DAY);
    }
    draw_map_columns(&plot, rhythm, true);
    draw_map_columns(&plot, rhythm, false);
    page_date_axis(&plot);
    svg_close(page->file);
    fputs("<p class=\"key\">", page->file);
    svg_key(page->file, KEY_BOX, "solid", "Rest period");
    svg_key(page->file, KEY_BOX, "off", "Not worn");
    fputs("</p>\n</section>\n", page->file);
}
