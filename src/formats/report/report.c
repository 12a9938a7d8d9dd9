#include "formats/report/report.h"

#include <inttypes.h>
#include <string.h>

#include "formats/iso_time.h"
#include "formats/local_calendar.h"
#include "formats/report/page.h"

#define MOST_DAY_LABELS 10
#define MOST_DAYS_BY_NAME 84
#define DAYS_PER_MONTH 30.4

const char *page_day_name(int date, char text[DATE_TEXT_SIZE])
{
    struct tm parts = calendar_date_parts(date);

    strftime(text, DATE_TEXT_SIZE, "%a %e %b", &parts);
    return text;
}

void page_section(const struct page *page, const char *heading, bool is_detail)
{
    fprintf(page->file, "<section>\n<h2>%s", heading);
    if (is_detail && page->day_count < page->rhythm->day_count)
        fprintf(page->file, " <small>%d of %d days: %s to %s</small>", page->day_count,
                page->rhythm->day_count, page->days[0].date_text,
                page->days[page->day_count - 1].date_text);
    fputs("</h2>\n", page->file);
}

void page_date_axis(const struct plot *plot)
{
    int first = (int)ceil(plot->x_from), count = (int)floor(plot->x_to) - first + 1;
    int days_apart = (count + MOST_DAY_LABELS - 1) / MOST_DAY_LABELS;
    int months_apart = (int)ceil(count / DAYS_PER_MONTH / MOST_DAY_LABELS);
    char text[DATE_TEXT_SIZE];

    for (int date = first; date < first + count; date++) {
        struct tm parts = calendar_date_parts(date);

        if (count <= MOST_DAYS_BY_NAME && (date - first) % days_apart == 0)
            page_day_name(date, text);
        else if (count > MOST_DAYS_BY_NAME && parts.tm_mday == 1 &&
                 (12 * parts.tm_year + parts.tm_mon) % months_apart == 0)
            strftime(text, sizeof text, "%b %Y", &parts);
        else
            continue;
        plot_tick(plot, date, text);
    }
}

void page_hour_axis(const struct page *page, const struct plot *plot, const struct rhythm_day *day,
                    int hours_apart)
{
    for (int hour = NOON_HOUR;; hour += hours_apart) {
        int64_t unix_s = calendar_time(&page->rhythm->calendar, day->date, hour);
        double index = day->clock.start + (double)(unix_s - day->start_unix_s) / SECONDS_PER_MINUTE;
        char text[CLOCK_TEXT_SIZE];

        if (index > plot->x_to)
            return;
        if (index >= plot->x_from)
            plot_tick(plot, index, clock_hours_text(hour, text));
    }
}

void page_shade(const struct page *page, const struct plot *plot)
{
    const struct rhythm *rhythm = page->rhythm;

    plot_marks(plot, rhythm->marks, rhythm->series->count, MARK_REST, "rest");
    plot_marks(plot, rhythm->marks, rhythm->series->count, MARK_UNWORN, "unworn");
}

void page_shade_key(const struct page *page)
{
    svg_key(page->file, KEY_BOX, "rest", "Rest period");
    svg_key(page->file, KEY_BOX, "unworn", "Not worn");
}

static void choose_days(struct page *page)
{
    const struct rhythm_day *all = page->rhythm->days, *end = all + page->rhythm->day_count;
    const struct rhythm_day *asked = page->report->day, *last = asked ? asked : end - 1;
    const struct rhythm_day *first = last;

    while (first > all && first[-1].date == first->date - 1 && last - first + 1 < PAGE_DETAIL_DAYS)
        first--;
    while (last + 1 < end && last[1].date == last->date + 1 && last - first + 1 < PAGE_DETAIL_DAYS)
        last++;
    page->days = first;
    page->day_count = (int)(last - first) + 1;
    page->steps_day = asked ? asked : first;
    for (const struct rhythm_day *day = first; !asked && day <= last; day++) {
        const struct rhythm_day *best = page->steps_day;

        if (day->index.gap == DICHOTOMY_HAS_VALUE ||
            (best->index.gap != DICHOTOMY_HAS_VALUE && day->worn_minutes >= best->worn_minutes))
            page->steps_day = day;
    }
}

static const char *origin_words(enum origin origin)
{
    return origin == ORIGIN_SIMULATION ? "Simulated data"
           : origin == ORIGIN_REPLAY   ? "Replayed data"
                                       : NULL;
}

static void write_head(const struct page *page)
{
    const struct report *report = page->report;
    const char *origin = origin_words(report->origin);
    FILE *file = page->file;

    fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
          "<meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\n"
          "<meta http-equiv=\"Content-Security-Policy\" "
          "content=\"default-src 'none'; style-src 'unsafe-inline'\">\n<title>",
          file);
    if (origin)
        fprintf(file, "%s: ", origin);
    html_text(file, report->title ? report->title : report->source);
    fprintf(file, " – rest and activity</title>\n<style>\n%s", page_style);
    /* Printed sheets get parted from the first one. */
    if (origin)
        fprintf(file, "h2::after{content:'%s';float:right;font-size:.65em;color:var(--limit)}\n",
                origin);
    fputs("</style>\n</head>\n<body>\n<main>\n"
          "<svg width=\"0\" height=\"0\" aria-hidden=\"true\" style=\"position:absolute\">"
          "<pattern id=\"hatch\" width=\"4\" height=\"4\" patternUnits=\"userSpaceOnUse\" "
          "patternTransform=\"rotate(45)\"><rect width=\"4\" height=\"4\" fill=\"#fff\"/>"
          "<rect width=\"1\" height=\"4\" fill=\"#9aa5af\"/></pattern></svg>\n",
          file);
}

static void write_header(const struct page *page)
{
    const struct report *report = page->report;
    const struct rhythm *rhythm = page->rhythm;
    int64_t end_s = series_time(rhythm->series, rhythm->series->count);
    int64_t start_s = series_time(rhythm->series, 0);
    int64_t missing =
        (end_s - start_s) / SECONDS_PER_MINUTE - rhythm->worn_minutes - rhythm->unworn_minutes;
    char texts[3][CLOCK_TEXT_SIZE], iso[ISO_TIME_SIZE];
    FILE *file = page->file;

    if (origin_words(report->origin))
        fprintf(file, "<p class=\"banner\"><b>%s.</b> %s</p>\n", origin_words(report->origin),
                report->origin == ORIGIN_SIMULATION
                    ? "Nothing on this page was measured on a person."
                    : "It comes from a recording that was played back; its dates may not be real.");
    fputs("<header>\n<h1>Rest and activity", file);
    if (report->title) {
        fputs(": ", file);
        html_text(file, report->title);
    }
    iso_time_format(end_s, iso);
    fprintf(file, "</h1>\n<p>%s to %s (UTC%s) · ", local_minute_text(start_s, texts[0]),
            local_minute_text(end_s, texts[1]), iso + strlen(iso) - strlen("+hh:mm"));
    html_text(file, report->source);
    fprintf(file, "</p>\n<p>Activity measured for %s · not worn %s · no data %s</p>\n",
            duration_text(rhythm->worn_minutes, texts[0]),
            duration_text(rhythm->unworn_minutes, texts[1]),
            duration_text(fmin((double)missing, INT32_MAX), texts[2]));
    if (rhythm->series->stray_rows > 0)
        fprintf(file, "<p>Minutes left out as misdated: %" PRId64 "</p>\n",
                rhythm->series->stray_rows);
    fputs("</header>\n", file);
}

static void write_footer(const struct page *page)
{
    const struct rhythm_settings *settings = &page->rhythm->settings;

    fprintf(page->file,
            "<footer>\n<p>Made by vitalsd " PACKAGE_VERSION ", which is not a certified medical "
            "device. Method: %s, after EP 3 389 476. Time in which the sensor was not worn is %s. "
            "Rest is inferred from movement and posture, and is not the same as sleep.</p>\n"
            "</footer>\n</main>\n</body>\n</html>\n",
            rhythm_method_names[settings->method],
            settings->wear_mask ? "left out where a thermometer or the sensors could tell"
                                : "<b>not</b> left out");
}

void report_write(FILE *file, const struct report *report)
{
    struct page page = {.file = file, .report = report, .rhythm = report->rhythm};

    choose_days(&page);
    write_head(&page);
    write_header(&page);
    section_index(&page);
    if (page.day_count < page.rhythm->day_count)
        section_overview(&page);
    section_actogram(&page);
    section_signals(&page);
    section_nights(&page);
    section_circadian(&page);
    section_events(&page);
    section_steps(&page);
    write_footer(&page);
}
