/* I<O, and its trend. */
#include "formats/report/page.h"

#define PATENT_CUT_OFF_PERCENT 97
#define STUDY_CUT_OFF_PERCENT 97.5
/* With more days the dots get small, and the line is their mean over longer steps. */
#define MOST_LARGE_DOTS 84
#define MOST_MEAN_STEPS 60
#define DAYS_PER_WEEK 7

static void write_figure(FILE *file, const char *name, const struct dichotomy *index)
{
    if (index->gap == DICHOTOMY_HAS_VALUE)
        fprintf(file, "<div>%s<b>%.1f%%</b><small>By the patent’s formula %.1f%%</small></div>\n",
                name, index->io_percent, index->io_patent_percent);
    else
        fprintf(file, "<div>%s<b>No value</b><small>Reason: %s</small></div>\n", name,
                dichotomy_gap_words(index->gap));
}

static void draw_means(const struct plot *plot, const struct rhythm *rhythm, int step_days)
{
    const struct rhythm_day *day = rhythm->days, *end = day + rhythm->day_count;
    bool is_drawing = false;

    for (int from = day->date; day < end; from += step_days) {
        double sum = 0, dates = 0;
        int count = 0;

        for (; day < end && day->date < from + step_days; day++) {
            if (day->index.gap == DICHOTOMY_HAS_VALUE) {
                sum += day->index.io_percent;
                dates += day->date;
                count++;
            }
        }
        plot_line_to(plot, count ? dates / count : from, count ? sum / count : NAN, &is_drawing);
    }
}

static void draw_pooled(const struct plot *plot, const struct rhythm *rhythm)
{
    bool is_drawing = false;

    for (int i = 0; i < rhythm->day_count; i++)
        plot_line_to(plot, rhythm->days[i].date, rhythm->days[i].pooled.io_percent, &is_drawing);
}

static void draw_cut_offs(const struct plot *plot)
{
    double upper = plot_y(plot, STUDY_CUT_OFF_PERCENT),
           lower = plot_y(plot, PATENT_CUT_OFF_PERCENT);

    svg_line(plot->file, PLOT_LEFT, upper, PLOT_RIGHT, upper, "limit");
    svg_line(plot->file, PLOT_LEFT, lower, PLOT_RIGHT, lower, "limit dotted");
    svg_text(plot->file, PLOT_RIGHT + 4, fmin(upper + 3.5, lower - 3), "of-limit", "%g%%",
             STUDY_CUT_OFF_PERCENT);
    svg_text(plot->file, PLOT_RIGHT + 4, fmax(lower + 3.5, upper + 10), "of-limit", "%d%%",
             PATENT_CUT_OFF_PERCENT);
}

static void write_trend_key(FILE *file, int step_days)
{
    char line[32] = "Pooled over 72 hours";

    if (step_days)
        snprintf(line, sizeof line, "Mean of %d days", step_days);
    fputs("<p class=\"key\">", file);
    svg_key(file, KEY_DOT, step_days ? "dots small" : "dots", "Day, from noon to noon");
    svg_key(file, KEY_LINE, "trend", line);
    svg_key(file, KEY_LINE, "limit", "Published cut-offs");
    fputs("</p>\n", file);
}

static void write_trend(const struct page *page, double lowest)
{
    const struct rhythm *rhythm = page->rhythm;
    int first = rhythm->days[0].date, count = rhythm->days[rhythm->day_count - 1].date - first + 1;
    int step_days = count <= MOST_LARGE_DOTS
                        ? 0
                        : DAYS_PER_WEEK * (1 + count / DAYS_PER_WEEK / MOST_MEAN_STEPS);
    struct plot plot = {page->file, 22, 140, .x_from = first - 0.5, .x_to = first + count - 0.5};

    plot_fit(&plot, fmin(lowest, 92), 100, 5);
    svg_open(page->file, 184, "I<O for each day");
    svg_text(page->file, PLOT_LEFT - 6, 10, "end", "I&lt;O, %%");
    plot_grid(&plot);
    page_date_axis(&plot);
    draw_cut_offs(&plot);
    svg_path_open(page->file, step_days ? "dots small" : "dots");
    for (int i = 0; i < rhythm->day_count; i++)
        plot_line_to(&plot, rhythm->days[i].date, rhythm->days[i].index.io_percent, &(bool){false});
    svg_path_close(page->file);
    svg_path_open(page->file, "trend");
    if (step_days)
        draw_means(&plot, rhythm, step_days);
    else
        draw_pooled(&plot, rhythm);
    svg_path_close(page->file);
    svg_close(page->file);
    write_trend_key(page->file, step_days);
}

void section_index(const struct page *page)
{
    const struct rhythm *rhythm = page->rhythm;
    double lowest = NAN;

    for (int i = 0; i < rhythm->day_count; i++)
        lowest =
            fmin(lowest, fmin(rhythm->days[i].index.io_percent, rhythm->days[i].pooled.io_percent));
    page_section(page, "Dichotomy index I&lt;O", false);
    fputs("<p>The share of minutes at rest with less activity than the median minute out of rest. "
          "At 100%, rest and activity are fully distinct.</p>\n<div class=\"figures\">\n",
          page->file);
    write_figure(page->file, "Last 72 hours", &rhythm->last_72h);
    write_figure(page->file, "Whole record", &rhythm->whole);
    fputs("</div>\n", page->file);
    if (!isnan(lowest))
        write_trend(page, lowest);
    fprintf(
        page->file,
        "<p class=\"note\">The cut-offs are context, not a verdict. 97.5%% was the median of "
        "436 patients with metastatic colorectal cancer, and those above it lived longer (Lévi "
        "et al., 2014); 97%% is from EP 3 389 476. They do not carry over between devices, and "
        "healthy people can fall below them, so go by the trend. The %d minutes on each side of "
        "going to rest and of rising are left out; an hour adds some 2 points.</p>\n"
        "</section>\n",
        rhythm->settings.trim_minutes);
}
