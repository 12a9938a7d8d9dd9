/* The method's steps for one day, so that a reader can see why a night was found. */
#include <stdlib.h>

#include "formats/report/page.h"

#define CHART_HEIGHT 56
#define BAR_HEIGHT 9
#define TITLE_ROOM 24
#define BAR_ROOM 5
#define HOURS_BETWEEN_LABELS 3

/* The panels are stacked: `plot` is the latest. */
struct steps {
    const struct page *page;
    const struct rhythm *rhythm;
    const struct rhythm_day *day;
    struct plot plot;
    double *values; /* room for each minute of the day */
};

static struct plot *next_panel(struct steps *steps, double room, double height)
{
    steps->plot.top += steps->plot.height + room;
    steps->plot.height = height;
    return &steps->plot;
}

static void draw_bar(struct steps *steps, const char *name, enum mark mark, const char *style)
{
    struct plot *plot = next_panel(steps, BAR_ROOM, BAR_HEIGHT);

    svg_rect(plot->file, PLOT_LEFT, plot->top, PLOT_WIDTH, plot->height, "missing");
    plot_marks(plot, steps->rhythm->marks, steps->rhythm->series->count, mark, style);
    svg_text(plot->file, PLOT_LEFT - 6, plot->top + BAR_HEIGHT - 1, "end", "%s", name);
}

static struct plot *start_chart(struct steps *steps, const char *name, const char *rule)
{
    struct plot *plot = next_panel(steps, TITLE_ROOM, CHART_HEIGHT);

    svg_text(plot->file, PLOT_LEFT, plot->top - 7, "name", "<tspan>%s</tspan> %s", name, rule);
    return plot;
}

/* Takes the day's part of a column, with NAN for the minutes that lack the marks. */
static void take_values(struct steps *steps, const float *column, unsigned wanted)
{
    struct span span = steps->day->span;

    for (int i = span.start; i < span.end; i++)
        steps->values[i - span.start] =
            column && (steps->rhythm->marks[i] & wanted) == wanted ? column[i] : NAN;
}

static void fit_values(struct steps *steps, double least, double most)
{
    for (int i = 0; i < span_length(steps->day->span); i++) {
        least = fmin(least, steps->values[i]);
        most = fmax(most, steps->values[i]);
    }
    plot_fit(&steps->plot, least, most, 3);
}

static void draw_values(const struct steps *steps)
{
    bool is_drawing = false;

    svg_path_open(steps->plot.file, "trace");
    for (int i = 0; i < span_length(steps->day->span); i++)
        plot_line_to(&steps->plot, steps->day->span.start + i + 0.5, steps->values[i], &is_drawing);
    svg_path_close(steps->plot.file);
}

static void draw_wear(struct steps *steps)
{
    const struct rhythm_settings *settings = &steps->rhythm->settings;

    start_chart(steps, "Worn?",
                !settings->wear_mask ? "Skin temperature, °C. It is not used."
                : settings->method == RHYTHM_PATENT
                    ? "Skin temperature, °C. Cold is not worn."
                    : "Skin temperature, °C. Cold and still for long is not worn.");
    take_values(steps, steps->rhythm->temp_c, 0);
    fit_values(steps, settings->worn_above_c - 1, settings->worn_above_c + 5);
    plot_grid(&steps->plot);
    plot_limit(&steps->plot, settings->worn_above_c, " °C");
    draw_values(steps);
}

static void draw_lying(struct steps *steps)
{
    struct plot *plot = start_chart(
        steps, "Lying?", "Tilt, degrees. Above the line is lying; short spells are smoothed away.");

    plot->y_from = 0;
    plot->y_to = 90;
    plot->y_step = 45;
    take_values(steps, steps->rhythm->series->columns[SERIES_TILT], MARK_WORN);
    plot_grid(plot);
    plot_limit(plot, steps->day->lying_from_deg, "°");
    draw_values(steps);
    draw_bar(steps, "lying", MARK_LYING_RAW, "solid");
    draw_bar(steps, "smoothed", MARK_LYING, "solid");
}

/* Counts on a log scale, on which a limit near zero and the day's peaks can both be seen. */
static void draw_counts(struct steps *steps, double limit)
{
    struct plot *plot = &steps->plot;

    take_values(steps, steps->rhythm->series->columns[SERIES_ZCM], MARK_WORN);
    plot->y_from = 0;
    plot->y_to = 2;
    for (int i = 0; i < span_length(steps->day->span); i++) {
        steps->values[i] = log10(1 + steps->values[i]);
        plot->y_to = fmax(plot->y_to, steps->values[i]);
    }
    for (int power = 0; power <= plot->y_to; power += 1 + (int)plot->y_to / 5) {
        double count = power ? pow(10, power) : 0, y = plot_y(plot, log10(1 + count));

        svg_line(plot->file, PLOT_LEFT, y, PLOT_RIGHT, y, power ? "grid" : "axis");
        svg_text(plot->file, PLOT_LEFT - 6, y + 3.5, "end", "%g", count);
    }
    draw_values(steps);
    if (isnan(limit))
        return;
    double y = plot_y(plot, log10(1 + limit));

    svg_line(plot->file, PLOT_LEFT, y, PLOT_RIGHT, y, "limit");
    svg_text(plot->file, PLOT_RIGHT + 4, y + 3.5, "of-limit", "%g", round(10 * limit) / 10);
}

static void draw_quiet(struct steps *steps)
{
    if (steps->rhythm->settings.method == RHYTHM_PATENT) {
        start_chart(steps, "Quiet?", "The summed variance of activity. A long plateau is quiet.");
        rhythm_variance_sums(steps->rhythm, steps->day, steps->values);
        fit_values(steps, 0, 1);
        plot_grid(&steps->plot);
        draw_values(steps);
    } else {
        start_chart(
            steps, "Quiet?",
            "Counts a minute. Quiet is where most of half an hour is at or under the line.");
        draw_counts(steps, steps->day->quiet_up_to);
    }
    draw_bar(steps, "quiet", MARK_QUIET, "solid");
}

static void draw_index(struct steps *steps)
{
    struct plot *plot = start_chart(
        steps, "The index.", "Counts a minute, and their median out of rest. Rest is shaded.");

    page_shade(steps->page, plot);
    draw_counts(steps, steps->day->index.median_out);
    draw_bar(steps, "rest period", MARK_REST, "solid");
    draw_bar(steps, "left out", MARK_TRIMMED, "off");
}

static void write_outcome(const struct steps *steps, bool has_tilt)
{
    const struct rhythm_settings *settings = &steps->rhythm->settings;
    const struct dichotomy *index = &steps->day->index;
    bool is_patent = settings->method == RHYTHM_PATENT;
    FILE *file = steps->plot.file;

    fprintf(file, "<p>A rest period is %d minutes or more %s. ", settings->rest_minutes,
            has_tilt    ? (is_patent ? "both lying and quiet" : "of lying, some of them quiet")
            : is_patent ? "of quiet; this day has no tilt"
                        : "of quiet. This day has no tilt, so its edges are put where activity "
                          "changes most");
    if (index->gap == DICHOTOMY_HAS_VALUE)
        fprintf(file,
                "Of the %d minutes at rest that count, %d were below %g, the median of the %d out "
                "of rest: <b>I&lt;O = %.1f%%</b>.</p>\n",
                index->minutes_in, index->minutes_below, index->median_out, index->minutes_out,
                index->io_percent);
    else
        fprintf(file, "The day has no I&lt;O: %s.</p>\n", dichotomy_gap_words(index->gap));
}

void section_steps(const struct page *page)
{
    const struct rhythm_day *day = page->steps_day;
    struct steps steps = {page, page->rhythm, day,
                          .plot = {page->file, .x_from = day->clock.start, .x_to = day->clock.end}};
    bool has_temp = page->rhythm->temp_c, has_tilt = !isnan(day->lying_from_deg);
    int charts = 2 + has_temp + has_tilt, bars = 4 + 2 * has_tilt;
    char heading[96];

    steps.values = calloc((size_t)span_length(day->span) + 1, sizeof *steps.values);
    if (!steps.values)
        return;
    snprintf(heading, sizeof heading, "How one day was worked out <small>from noon on %s</small>",
             day->date_text);
    page_section(page, heading, false);
    svg_open(page->file, charts * (TITLE_ROOM + CHART_HEIGHT) + bars * (BAR_ROOM + BAR_HEIGHT) + 22,
             "The steps of the method");
    if (has_temp)
        draw_wear(&steps);
    draw_bar(&steps, "not worn", MARK_UNWORN, "unworn");
    if (has_tilt)
        draw_lying(&steps);
    draw_quiet(&steps);
    draw_index(&steps);
    page_hour_axis(page, &steps.plot, day, HOURS_BETWEEN_LABELS);
    svg_close(page->file);
    write_outcome(&steps, has_tilt);
    fputs("</section>\n", page->file);
    free(steps.values);
}
