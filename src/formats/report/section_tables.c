/* The tables: nights, circadian figures and events. */
#include <inttypes.h>
#include <string.h>

#include "formats/local_calendar.h"
#include "formats/report/page.h"

#define TABLE_OPEN "<div class=\"wide\"><table>\n"
#define TABLE_CLOSE "</tbody></table></div>\n"

static void write_number(FILE *file, double number, int decimals, const char *suffix)
{
    if (isnan(number))
        fputs("<td>–</td>", file);
    else
        fprintf(file, "<td>%.*f%s</td>", decimals, number, suffix);
}

static bool has_only_means(const struct rhythm_night *night)
{
    return night->spo2_minutes > 0 && !night->spo2_by_second;
}

static void write_night_vitals(FILE *file, const struct rhythm_night *night)
{
    const char *dagger = has_only_means(night) ? "†" : "";
    char text[CLOCK_TEXT_SIZE];

    fprintf(file, "<td>%s</td>",
            night->spo2_minutes > 0 ? duration_text(night->spo2_minutes, text) : "–");
    write_number(file, night->spo2_mean_percent, 1, "");
    write_number(file, night->spo2_lowest_percent, 0, dagger);
    write_number(file, night->spo2_low_minutes, 1, dagger);
    write_number(file, night->spo2_dips_per_hour, 1, "");
    write_number(file, night->resting_pulse_bpm, 0, "");
}

static void write_night(FILE *file, const struct rhythm_day *day, bool has_vitals)
{
    const struct rhythm_night *night = &day->night;
    char name[DATE_TEXT_SIZE], start[CLOCK_TEXT_SIZE], end[CLOCK_TEXT_SIZE], rest[CLOCK_TEXT_SIZE];

    fprintf(file, "<tr><th>%s</th>", page_day_name(day->date, name));
    if (night->basis == NIGHT_NONE)
        fputs("<td>–</td><td>–</td><td>–</td>", file);
    else
        fprintf(file, "<td>%s</td><td>%s</td><td>%s</td>",
                local_clock_text(night->start_unix_s, start),
                local_clock_text(night->end_unix_s, end),
                night->basis == NIGHT_OF_REST ? duration_text(night->rest_minutes, rest) : "none‡");
    if (has_vitals)
        write_night_vitals(file, night);
    write_number(file, day->index.io_percent, 1, "");
    fprintf(file, "<td class=\"words\">%s</td></tr>\n",
            day->index.gap == DICHOTOMY_HAS_VALUE ? "" : dichotomy_gap_words(day->index.gap));
}

void section_nights(const struct page *page)
{
    const struct rhythm_day *end = page->days + page->day_count;
    bool has_vitals = false, has_means = false, has_clock_nights = false;
    FILE *file = page->file;

    for (const struct rhythm_day *day = page->days; day < end; day++) {
        has_vitals |=
            !isnan(day->night.spo2_lowest_percent) || !isnan(day->night.resting_pulse_bpm);
        has_means |= has_only_means(&day->night);
        has_clock_nights |= day->night.basis == NIGHT_BY_CLOCK;
    }
    page_section(page, "Nights", true);
    fputs(TABLE_OPEN "<thead><tr><th>Night of</th><th>From</th><th>To</th><th>Rest</th>", file);
    if (has_vitals)
        fputs("<th>SpO₂<small>measured</small></th><th>Mean<small>%</small></th>"
              "<th>Lowest<small>%</small></th><th>&lt; 90%<small>minutes</small></th>"
              "<th>Dips<small>an hour</small></th><th>Pulse<small>at rest</small></th>",
              file);
    fputs("<th>I&lt;O<small>%</small></th><th class=\"words\">If none, why</th></tr></thead>\n"
          "<tbody>\n",
          file);
    for (const struct rhythm_day *day = page->days; day < end; day++)
        write_night(file, day, has_vitals);
    fputs(TABLE_CLOSE "<p class=\"note\">A night is the main rest period that ends in the 24 hours "
                      "from that day’s noon. A dash is no value.",
          file);
    if (has_vitals)
        fputs(" A dip is a fall in SpO₂ of 3 points or more; the pulse is the night’s median.",
              file);
    if (has_means)
        fputs(" † From minute means, which hide short falls and give no dips.", file);
    if (has_clock_nights)
        fputs(" ‡ No rest period was found, so the night is taken by the clock.", file);
    fputs("</p>\n</section>\n", file);
}

/* `hours` is a clock time that goes with the figure, or NAN. */
static void write_figure(FILE *file, const char *name, double value, int decimals,
                         const char *meaning, const char *time_words, double hours)
{
    char text[CLOCK_TEXT_SIZE];

    fprintf(file, "<tr><th>%s</th>", name);
    write_number(file, value, decimals, "");
    fprintf(file, "<td class=\"words\">%s", meaning);
    if (!isnan(hours))
        fprintf(file, ", %s %s", time_words, clock_hours_text(hours, text));
    fputs("</td></tr>\n", file);
}

void section_circadian(const struct page *page)
{
    const struct circadian *of = &page->rhythm->circadian;
    FILE *file = page->file;

    page_section(page, "Circadian figures <small>whole record</small>", false);
    fputs(TABLE_OPEN "<tbody>\n", file);
    write_figure(file, "Interdaily stability, IS", of->is, 2,
                 "From 0 to 1, when every day is alike", NULL, NAN);
    write_figure(file, "Intradaily variability, IV", of->iv, 2,
                 "From 0 for a smooth day to about 2 for a broken one", NULL, NAN);
    write_figure(file, "Autocorrelation, r24", of->r24, 2,
                 "How well activity matches that of 24 hours before", NULL, NAN);
    write_figure(file, "Least active 5 hours, L5", of->l5, 1, "Counts a minute", "from",
                 of->l5_start_hours);
    write_figure(file, "Most active 10 hours, M10", of->m10, 1, "Counts a minute", "from",
                 of->m10_start_hours);
    write_figure(file, "Relative amplitude, RA", of->ra, 2, "From 0 to 1: the contrast of the two",
                 NULL, NAN);
    write_figure(file, "Cosinor mesor", of->mesor, 1, "The level of the best 24-hour cosine", NULL,
                 NAN);
    write_figure(file, "Cosinor amplitude", of->amplitude, 1, "Half of its swing",
                 "with the peak at", of->peak_hours);
    fputs(TABLE_CLOSE, file);
    if (isnan(of->is))
        fputs(
            "<p class=\"note\">These need a whole day, worn at every hour of the clock; IS, IV and "
            "r24 need two.</p>\n",
            file);
    fputs("</section>\n", file);
}

/* "sensor_fault" reads "sensor fault". */
static void write_kind(FILE *file, const char *kind)
{
    char words[FILE_EVENT_TEXT_SIZE];

    snprintf(words, sizeof words, "%s", kind);
    for (char *at = words; (at = strchr(at, '_'));)
        *at = ' ';
    html_text(file, words);
}

static void write_event(FILE *file, const struct file_event *event)
{
    char time[CLOCK_TEXT_SIZE];

    fprintf(file, "<tr><th>%s</th><td class=\"words\"><b>", local_minute_text(event->unix_s, time));
    write_kind(file, event->kind);
    fputs("</b></td><td class=\"words\">", file);
    html_text(file, event->subject);
    fputs(*event->subject && *event->detail ? ": " : "", file);
    html_text(file, event->detail);
    if (!isnan(event->pulse_bpm))
        fprintf(file, "; pulse %.0f", event->pulse_bpm);
    if (!isnan(event->breathing_per_min))
        fprintf(file, "; breathing %.0f", event->breathing_per_min);
    fputs("</td></tr>\n", file);
}

void section_events(const struct page *page)
{
    const struct event_digest *digest = page->report->events;
    FILE *file = page->file;

    page_section(page, "Events <small>whole record</small>", false);
    if (digest->total == 0) {
        fputs(
            "<p class=\"note\">The file holds no events. That does not show that there were none: "
            "a file of minutes alone cannot hold any.</p>\n</section>\n",
            file);
        return;
    }
    fputs(TABLE_OPEN "<tbody>\n", file);
    for (int i = 0; i < digest->event_count; i++)
        write_event(file, &digest->events[i].event);
    fputs(TABLE_CLOSE, file);
    if (digest->event_count < digest->total) {
        fputs("<p class=\"note\">These are the latest of each kind. In all:", file);
        for (int kind = 0; kind < digest->kind_count; kind++) {
            fprintf(file, "%s %" PRId64 " × ", kind ? "," : "", digest->kinds[kind].total);
            write_kind(file, digest->kinds[kind].name);
        }
        fputs(".</p>\n", file);
    }
    fputs("</section>\n", file);
}
