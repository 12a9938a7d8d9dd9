/* Tilt, temperature, pulse, SpO2 and breathing, on one time axis. */
#include "formats/report/page.h"

#define MOST_STEPS 700
#define ROUND_STEP_MINUTES 5
#define MOST_HOURS_BY_CLOCK 60
#define STRIP_HEIGHT 62
#define STRIP_PITCH 92
#define STRIP_TOP 20

static const struct strip {
    enum series_column column;
    const char *name, *unit;
    double least, most; /* always on the scale, so that small changes look small */
} strips[] = {
    {SERIES_TILT, "Tilt", "degrees from upright; 90 is lying", 0, 90},
    {SERIES_TEMP, "Skin temperature", "°C", 32, 36},
    {SERIES_PULSE, "Pulse", "beats a minute", 60, 100},
    {SERIES_SPO2, "SpO₂", "%", 90, 100},
    {SERIES_BREATHING, "Breathing", "breaths a minute", 10, 20},
};

struct extent {
    double mean, least, most;
};

static struct extent extent_of(const struct rhythm *rhythm, enum series_column column,
                               struct span span)
{
    struct extent extent = {NAN, NAN, NAN};
    double sum = 0;
    int count = 0;

    for (int i = span.start; i < span.end; i++) {
        double value = column == SERIES_TEMP && rhythm->temp_c
                           ? rhythm->temp_c[i]
                           : series_at(rhythm->series, column, i);

        if (column == SERIES_SPO2)
            extent.least = fmin(extent.least, series_at(rhythm->series, SERIES_SPO2_LOWEST, i));
        if (isnan(value) || (column == SERIES_TILT && (rhythm->marks[i] & MARK_UNWORN)))
            continue;
        sum += value;
        extent.mean = sum / ++count;
        extent.least = fmin(extent.least, value);
        extent.most = fmax(extent.most, value);
    }
    return extent;
}

static void draw_values(const struct page *page, const struct plot *plot, enum series_column column,
                        struct span span, int step)
{
    bool is_drawing = false;

    svg_path_open(page->file, "range");
    for (int at = span.start; at < span.end; at += step) {
        struct span part = span_within(span, at, at + step);
        struct extent extent = extent_of(page->rhythm, column, part);

        if (extent.most > extent.least)
            fprintf(page->file, "M%.1f %.1fV%.1fH%.1fV%.1fz", plot_x(plot, at),
                    plot_y(plot, extent.most), plot_y(plot, extent.least), plot_x(plot, part.end),
                    plot_y(plot, extent.most));
    }
    svg_path_close(page->file);
    svg_path_open(page->file, "trace");
    for (int at = span.start; at < span.end; at += step) {
        struct span part = span_within(span, at, at + step);

        plot_line_to(plot, (part.start + part.end) / 2.0,
                     extent_of(page->rhythm, column, part).mean, &is_drawing);
    }
    svg_path_close(page->file);
}

static void draw_strip(const struct page *page, const struct strip *strip, struct plot *plot,
                       struct span span, int step)
{
    struct extent extent = extent_of(page->rhythm, strip->column, span);

    plot_fit(plot, fmin(extent.least, strip->least), fmax(extent.most, strip->most), 3);
    if (strip->column == SERIES_TILT) {
        plot->y_to = strip->most;
        plot->y_step = strip->most / 2;
    }
    svg_text(page->file, PLOT_LEFT, plot->top - 7, "name", "<tspan>%s</tspan>, %s", strip->name,
             strip->unit);
    page_shade(page, plot);
    plot_grid(plot);
    if (strip->column == SERIES_SPO2)
        plot_limit(plot, strip->least, "%");
    draw_values(page, plot, strip->column, span, step);
}

static void draw_time_axis(const struct page *page, struct plot plot)
{
    const struct rhythm_day *first = page->days;
    double hours = (plot.x_to - plot.x_from) / MINUTES_PER_HOUR;

    if (hours <= MOST_HOURS_BY_CLOCK) {
        page_hour_axis(page, &plot, first, hours <= 12 ? 1 : hours <= 30 ? 3 : 6);
        return;
    }
    plot.x_from = first->date + (plot.x_from - first->clock.start) / MINUTES_PER_DAY;
    plot.x_to = plot.x_from + hours / HOURS_PER_DAY;
    page_date_axis(&plot);
    svg_text(page->file, 0, plot.top + plot.height + 15, "", "Noon of");
}

static void write_strips(const struct page *page, const struct strip **shown, int count,
                         struct span span)
{
    struct plot plot = {page->file, .height = STRIP_HEIGHT, .x_from = span.start, .x_to = span.end};
    int step = 1 + span_length(span) / MOST_STEPS;
    char mean[32];

    if (step > ROUND_STEP_MINUTES)
        step += ROUND_STEP_MINUTES - 1 - (step - 1) % ROUND_STEP_MINUTES;
    svg_open(page->file, count * STRIP_PITCH + 12, "Each signal over the days");
    for (int i = 0; i < count; i++) {
        plot.top = STRIP_TOP + i * STRIP_PITCH;
        draw_strip(page, shown[i], &plot, span, step);
    }
    draw_time_axis(page, plot);
    svg_close(page->file);
    fputs("<p class=\"key\">", page->file);
    snprintf(mean, sizeof mean, "Mean of %d min", step);
    svg_key(page->file, KEY_LINE, "trace", mean);
    svg_key(page->file, KEY_BOX, "range", "Lowest to highest");
    page_shade_key(page);
    fputs("</p>\n", page->file);
}

void section_signals(const struct page *page)
{
    struct span span = {page->days->span.start, page->days[page->day_count - 1].span.end};
    const struct strip *shown[COUNT_OF(strips)], *absent[COUNT_OF(strips)];
    int shown_count = 0, absent_count = 0;

    for (const struct strip *strip = strips; strip < strips + COUNT_OF(strips); strip++) {
        if (isnan(extent_of(page->rhythm, strip->column, span).mean))
            absent[absent_count++] = strip;
        else
            shown[shown_count++] = strip;
    }
    page_section(page, "Posture and vital signs", true);
    if (shown_count > 0)
        write_strips(page, shown, shown_count, span);
    for (int i = 0; i < absent_count; i++)
        fprintf(page->file, "%s%s%s",
                i ? ", " : "<p class=\"note\">Not recorded: ", absent[i]->name,
                i + 1 == absent_count ? ".</p>\n" : "");
    fputs("</section>\n", page->file);
}
