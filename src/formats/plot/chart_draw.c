#include <math.h>

#include "base/text.h"
#include "formats/iso_time.h"
#include "formats/plot/chart.h"
#include "formats/report/svg.h"

#define HEADING_HEIGHT 50
#define WAVE_HEIGHT 104
#define PULSE_HEIGHT 88
#define READING_HEIGHT 56
#define ABOVE_PANEL 22
#define BELOW_PANEL 22
#define MOST_TICKS 10
#define LABEL_SIZE 160
/* A knock must not flatten the rest of the wave, so this share of the bins may go off the scale. */
#define WAVE_OUTLIERS 0.03
#define WAVE_GAP_S 0.25
/* In a bin any wider, the wave is drawn as a band. */
#define WIDEST_LINE_BIN_S 0.05

static const char style[] =
    "text{font:10px 'Helvetica Neue',Arial,'Liberation Sans',sans-serif;fill:#55626f}"
    ".end{text-anchor:end}.middle{text-anchor:middle}.name{font-size:11px;fill:#1b2733}"
    ".title{font-size:15px;fill:#1b2733}tspan{font-weight:700}.warning{fill:#a3350f}"
    "path{fill:none;stroke-linejoin:round;stroke-linecap:round}.paper{fill:#fff}"
    ".grid{stroke:#1b2733;stroke-opacity:.13;stroke-width:.7}.axis{stroke:#7d8994;stroke-width:.7}"
    ".trace{stroke:#17476f;stroke-width:1}.mean{stroke:#17476f;stroke-width:1.5}"
    ".band{stroke:#9dbad3;stroke-width:1.2;stroke-linecap:butt}"
    ".beats{stroke:#c2571a;stroke-width:4}.rates{stroke:#e9b48f;stroke-width:1.4}"
    ".fall{stroke:#a3350f;stroke-width:1.2;stroke-dasharray:4 3}";

static const struct {
    const char *name, *unit;
    double least_span, highest; /* of the scale */
} readings[CHART_READINGS] = {
    [CHART_PULSE] = {"Pulse", "beats a minute", 20, INFINITY},
    [CHART_SPO2] = {"SpO2", "%", 6, 100},
    [CHART_PERFUSION] = {"Perfusion", "%", 1, INFINITY},
    [CHART_BREATHING] = {"Breathing", "breaths a minute", 10, INFINITY},
    [CHART_TILT] = {"Tilt of the chest", "degrees from upright", 30, 180},
    [CHART_TEMP] = {"Skin temperature", "°C", 2, INFINITY},
};

static const char *format_time(double time_s, bool has_hours, char label[LABEL_SIZE])
{
    long long whole = llround(time_s);

    *label = '\0';
    if (has_hours)
        text_append(label, LABEL_SIZE, "%lld:%02lld", whole / SECONDS_PER_HOUR,
                    whole % SECONDS_PER_HOUR / SECONDS_PER_MINUTE);
    else
        text_append(label, LABEL_SIZE, "%lld", whole / SECONDS_PER_MINUTE);
    text_append(label, LABEL_SIZE, ":%02lld", whole % SECONDS_PER_MINUTE);
    return label;
}

static void draw_time_axis(const struct plot *plot)
{
    static const double steps_s[] = {1,   2,   5,    10,   15,   30,    60,    120,  300,
                                     600, 900, 1800, 3600, 7200, 10800, 21600, 43200};
    double least_s = (plot->x_to - plot->x_from) / MOST_TICKS;
    double step_s = ceil(least_s / SECONDS_PER_DAY) * SECONDS_PER_DAY;
    char label[LABEL_SIZE];

    for (size_t i = COUNT_OF(steps_s); i > 0 && steps_s[i - 1] >= least_s; i--)
        step_s = steps_s[i - 1];
    for (long tick = lround(ceil(plot->x_from / step_s)); (double)tick * step_s <= plot->x_to;
         tick++)
        plot_tick(plot, (double)tick * step_s,
                  format_time((double)tick * step_s, plot->x_to >= SECONDS_PER_HOUR, label));
}

static double middle_s(const struct strip *strip, size_t bin)
{
    return strip->from_s + ((double)bin + 0.5) * strip->bin_s;
}

static void draw_bands(const struct plot *plot, const struct strip *strip, const char *class)
{
    svg_path_open(plot->file, class);
    for (size_t i = 0; i < strip->count; i++)
        if (strip->bins[i].count)
            fprintf(plot->file, "M%.1f %.1fV%.1f", plot_x(plot, middle_s(strip, i)),
                    plot_y(plot, strip->bins[i].lowest), plot_y(plot, strip->bins[i].highest));
    svg_path_close(plot->file);
}

/* The line breaks where bins are empty for longer than `gap_s`. */
static void draw_means(const struct plot *plot, const struct strip *strip, double gap_s,
                       const char *class)
{
    bool is_drawing = false;
    size_t last = 0;

    svg_path_open(plot->file, class);
    for (size_t i = 0; i < strip->count; i++) {
        if (strip->bins[i].count == 0)
            continue;
        is_drawing &= ((double)(i - last) - 1) * strip->bin_s <= gap_s;
        plot_line_to(plot, middle_s(strip, i), strip->bins[i].sum / strip->bins[i].count,
                     &is_drawing);
        last = i;
    }
    svg_path_close(plot->file);
}

/* Moves the plot down to the next panel, and draws what every panel has. */
static void open_panel(struct plot *plot, double height, const char *name, const char *unit)
{
    plot->top += plot->height + BELOW_PANEL + ABOVE_PANEL;
    plot->height = height;
    svg_text(plot->file, PLOT_LEFT, plot->top - 8, "name", "<tspan>%s</tspan>, %s", name, unit);
    draw_time_axis(plot);
}

static void draw_remark(const struct plot *plot, const char *remark)
{
    svg_text(plot->file, PLOT_RIGHT, plot->top - 8, "end", "%s", remark);
}

static void draw_beats(const struct plot *plot, const struct marks *beats)
{
    svg_path_open(plot->file, "beats");
    for (size_t i = 0; i < beats->count; i++)
        fprintf(plot->file, "M%.1f %.1fh0", plot_x(plot, beats->time_s[i]), plot->top + 4);
    svg_path_close(plot->file);
    if (beats->count)
        draw_remark(plot, "a dot is a beat");
}

static void draw_wave(struct plot *plot, const struct chart *chart, const struct chart_wave *wave)
{
    const struct strip *strip = &wave->strip;
    double lowest, highest;

    open_panel(plot, WAVE_HEIGHT, wave == &chart->wave ? "Wave" : "Close-up", chart->wave_name);
    strip_range(strip, WAVE_OUTLIERS, &lowest, &highest);
    if (isnan(lowest))
        lowest = highest = 0;
    plot_fit(plot, lowest - (highest - lowest) / 5, highest + (highest - lowest) / 4, 5);
    plot_grid(plot);
    if (strip->bin_s > WIDEST_LINE_BIN_S)
        draw_bands(plot, strip, "trace");
    else
        draw_means(plot, strip, WAVE_GAP_S, "trace");
    if (plot->x_to - plot->x_from <= CHART_DETAILED_S)
        draw_beats(plot, &wave->beats);
}

static void fit_reading(struct plot *plot, const struct chart *chart, enum chart_reading which)
{
    double lowest, highest, lowest_beat, highest_beat;

    strip_range(&chart->readings[which], 0, &lowest, &highest);
    strip_range(&chart->beat_rate, 0.1, &lowest_beat, &highest_beat);
    if (which == CHART_PULSE) {
        lowest = fmin(lowest, lowest_beat);
        highest = fmax(highest, highest_beat);
    }
    double span = fmax(highest - lowest, readings[which].least_span);
    double top = fmin((lowest + highest + span) / 2, readings[which].highest);

    plot_fit(plot, fmin(lowest, fmax(top - span, 0)), top, which == CHART_PULSE ? 5 : 3);
}

static void draw_reading(struct plot *plot, const struct chart *chart, enum chart_reading which)
{
    const struct strip *strip = &chart->readings[which];
    char remark[LABEL_SIZE] = "";

    open_panel(plot, which == CHART_PULSE ? PULSE_HEIGHT : READING_HEIGHT, readings[which].name,
               readings[which].unit);
    if (strip->count == 0) {
        svg_line(plot->file, PLOT_LEFT, plot->top + plot->height, PLOT_RIGHT,
                 plot->top + plot->height, "axis");
        svg_text(plot->file, PLOT_LEFT + PLOT_WIDTH / 2.0, plot->top + plot->height / 2, "middle",
                 "no value (%s)", reason_name(chart->last_reasons[which]));
        return;
    }
    fit_reading(plot, chart, which);
    plot_grid(plot);
    if (which == CHART_PULSE && chart->beat_rate.count) {
        draw_bands(plot, &chart->beat_rate,
                   plot->x_to - plot->x_from <= CHART_DETAILED_S ? "beats" : "rates");
        text_append(remark, sizeof remark, "orange: from beat to beat");
    }
    if (which == CHART_SPO2 && chart->has_uncalibrated_spo2)
        text_append(remark, sizeof remark, "uncalibrated");
    if (strip->bin_s > 1)
        draw_bands(plot, strip, "band");
    draw_means(plot, strip, 0, "mean");
    draw_remark(plot, remark);
}

static bool is_shown(const struct chart *chart, enum chart_reading which)
{
    return chart->readings[which].count > 0 ||
           (which <= CHART_SPO2 && chart->last_reasons[which] != REASON_NO_SENSOR &&
            chart->last_reasons[which] != REASON_NEEDS_RED_AND_IR);
}

static bool shows_close_up(const struct chart *chart)
{
    return chart->wave_name && chart->has_close_up &&
           chart->end_s - chart->from_s > CHART_DETAILED_S;
}

static double total_height(const struct chart *chart)
{
    double margins = ABOVE_PANEL + BELOW_PANEL;
    double height = HEADING_HEIGHT +
                    (WAVE_HEIGHT + margins) * ((chart->wave_name != NULL) + shows_close_up(chart));

    for (int i = 0; i < CHART_READINGS; i++)
        if (is_shown(chart, i))
            height += (i == CHART_PULSE ? PULSE_HEIGHT : READING_HEIGHT) + margins;
    return height;
}

static void draw_heading(const struct chart *chart, const char *title, enum origin origin,
                         double start_unix_s, FILE *file)
{
    char start[ISO_TIME_SIZE], bands[LABEL_SIZE] = "";
    double bin_s = 1;

    for (int i = 0; i < CHART_READINGS; i++)
        bin_s = fmax(bin_s, chart->readings[i].bin_s);
    if (bin_s > 1)
        text_append(bands, sizeof bands, " Lines are means of %.0f s, bands their range.", bin_s);
    fprintf(file, "<text x=\"%d\" y=\"22\" class=\"title\"><tspan>", PLOT_LEFT);
    html_text(file, title);
    fprintf(file, "</tspan><tspan class=\"warning\">%s</tspan></text>\n",
            origin == ORIGIN_SIMULATION ? " (simulated)" : "");
    svg_text(file, PLOT_LEFT, 38, "", "Times are %s from %s.%s",
             chart->end_s >= SECONDS_PER_HOUR ? "h:mm:ss" : "m:ss",
             isnan(start_unix_s) ? "the start" : iso_time_format((int64_t)start_unix_s, start),
             bands);
}

void chart_draw(const struct chart *chart, const char *title, enum origin origin,
                double start_unix_s, FILE *file)
{
    double height = total_height(chart);
    struct plot plot = {.file = file,
                        .top = HEADING_HEIGHT - BELOW_PANEL,
                        .x_from = chart->from_s,
                        .x_to = chart->end_s};

    fprintf(file,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 %d %.0f\" role=\"img\" "
            "aria-label=\"The wave, the beats and the readings of a recording\">\n"
            "<style>%s</style>\n",
            SVG_WIDTH, height, style);
    svg_rect(file, 0, 0, SVG_WIDTH, height, "paper");
    draw_heading(chart, title, origin, start_unix_s, file);
    if (chart->wave_name)
        draw_wave(&plot, chart, &chart->wave);
    for (int i = 0; i < CHART_READINGS; i++)
        if (is_shown(chart, i))
            draw_reading(&plot, chart, i);
    for (size_t i = 0; i < chart->falls.count; i++) {
        double x = plot_x(&plot, chart->falls.time_s[i]);

        svg_line(file, x, HEADING_HEIGHT + ABOVE_PANEL, x, plot.top + plot.height, "fall");
        svg_text(file, x + 3, HEADING_HEIGHT + ABOVE_PANEL + 10, "warning", "fall");
    }
    if (shows_close_up(chart)) {
        plot.x_from = chart->close_up.strip.from_s;
        plot.x_to = plot.x_from + CHART_CLOSE_UP_S;
        draw_wave(&plot, chart, &chart->close_up);
    }
    svg_close(file);
}
