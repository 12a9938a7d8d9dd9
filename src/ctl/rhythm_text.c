#include "ctl/rhythm_text.h"

#include <langinfo.h>
#include <locale.h>
#include <stdio.h>
#include <string.h>

#include "formats/local_calendar.h"
#include "rhythm/actogram.h"

#define MOST_DAYS 28
#define CELLS 48
#define LEVELS 6

struct glyphs {
    const char *rest, *unworn, *levels[LEVELS];
};

static const struct glyphs *terminal_glyphs(void)
{
    static const struct glyphs blocks = {"·", "x", {"▁", "▂", "▃", "▄", "▆", "▇"}};
    static const struct glyphs plain = {".", "x", {"_", "-", "=", "+", "*", "#"}};
    locale_t locale = newlocale(LC_CTYPE_MASK, "", (locale_t)0);
    bool has_blocks = locale && strcmp(nl_langinfo_l(CODESET, locale), "UTF-8") == 0;

    if (locale)
        freelocale(locale);
    return has_blocks ? &blocks : &plain;
}

static void print_number(const char *before, double number, int width, int decimals)
{
    if (isnan(number))
        printf("%s%*s", before, width, "-");
    else
        printf("%s%*.*f", before, width, decimals, number);
}

static void print_index(const char *name, const struct dichotomy *index)
{
    if (index->gap == DICHOTOMY_HAS_VALUE)
        printf("I<O, %-14s %5.1f%%   (by the patent's formula %.1f%%)\n", name, index->io_percent,
               index->io_patent_percent);
    else
        printf("I<O, %-14s no value: %s\n", name, dichotomy_gap_words(index->gap));
}

static const char *glyph_of(const struct glyphs *glyphs, struct actogram_cell cell, double scale)
{
    if (isnan(cell.activity))
        return cell.is_unworn ? glyphs->unworn : " ";
    if (cell.is_rest)
        return glyphs->rest;
    return glyphs->levels[(int)fmin(LEVELS * cell.activity / scale, LEVELS - 1)];
}

static void print_actogram(const struct rhythm *rhythm, const struct rhythm_day *days, int count)
{
    const struct glyphs *glyphs = terminal_glyphs();
    double scale = actogram_scale(rhythm, days, count, CELLS);
    struct actogram_cell cells[CELLS];

    printf("\nFrom noon  12:00       18:00       00:00       06:00          I<O\n");
    for (const struct rhythm_day *day = days; day < days + count; day++) {
        actogram_row(rhythm, day, CELLS, cells);
        printf("%s ", day->date_text);
        for (int cell = 0; cell < CELLS; cell++)
            fputs(glyph_of(glyphs, cells[cell], scale), stdout);
        print_number(" ", day->index.io_percent, 5, 1);
        if (day->index.gap != DICHOTOMY_HAS_VALUE)
            printf(" %s", dichotomy_gap_name(day->index.gap));
        putchar('\n');
    }
    printf("%11s%s%s%s activity   %s rest   %s not worn   blank: no data\n", "", glyphs->levels[0],
           glyphs->levels[LEVELS / 2], glyphs->levels[LEVELS - 1], glyphs->rest, glyphs->unworn);
}

static void print_nights(const struct rhythm *rhythm, const struct rhythm_day *days, int count)
{
    bool has_vitals = rhythm->series->columns[SERIES_SPO2] || rhythm->series->columns[SERIES_PULSE];
    bool has_header = false, has_means = false;
    char start[CLOCK_TEXT_SIZE], end[CLOCK_TEXT_SIZE], rest[CLOCK_TEXT_SIZE];

    for (const struct rhythm_day *day = days; day < days + count; day++) {
        const struct rhythm_night *night = &day->night;

        if (night->basis == NIGHT_NONE)
            continue;
        if (!has_header)
            printf("\nNight of    From     To     Rest%s\n",
                   has_vitals ? "   SpO2  Lowest  Min <90%  Dips/h  Pulse" : "");
        has_header = true;
        printf("%s %s  %s %8s", day->date_text, local_clock_text(night->start_unix_s, start),
               local_clock_text(night->end_unix_s, end),
               night->basis == NIGHT_OF_REST ? duration_text(night->rest_minutes, rest) : "none");
        if (has_vitals) {
            print_number("", night->spo2_mean_percent, 7, 1);
            print_number("", night->spo2_lowest_percent, 8, 0);
            print_number("", night->spo2_low_minutes, 10, 1);
            print_number("", night->spo2_dips_per_hour, 8, 1);
            print_number("", night->resting_pulse_bpm, 7, 0);
        }
        putchar('\n');
        has_means |= night->spo2_minutes > 0 && !night->spo2_by_second;
    }
    if (has_means)
        puts("SpO2 from minute means hides short falls, and gives no dips.");
}

static void print_circadian(const struct circadian *figures)
{
    char peak[CLOCK_TEXT_SIZE];

    print_number("\nIS ", figures->is, 0, 2);
    print_number("   IV ", figures->iv, 0, 2);
    print_number("   L5 ", figures->l5, 0, 1);
    print_number("   M10 ", figures->m10, 0, 1);
    print_number("   RA ", figures->ra, 0, 2);
    print_number("   r24 ", figures->r24, 0, 2);
    print_number("\nCosinor: mesor ", figures->mesor, 0, 1);
    print_number(", amplitude ", figures->amplitude, 0, 1);
    printf(", peak %s\n",
           isnan(figures->peak_hours) ? "-" : clock_hours_text(figures->peak_hours, peak));
}

void rhythm_text_print(const struct rhythm *rhythm, enum origin origin)
{
    int shown = rhythm->day_count < MOST_DAYS ? rhythm->day_count : MOST_DAYS;
    char worn[CLOCK_TEXT_SIZE], unworn[CLOCK_TEXT_SIZE];

    if (origin != ORIGIN_SENSORS)
        printf("These rows come from a %s, not from a wearer's sensors.\n\n", origin_names[origin]);
    print_index("last 72 hours", &rhythm->last_72h);
    print_index("whole record", &rhythm->whole);
    printf("Worn %s, not worn %s. Method %s; %d min left out around rest edges.\n",
           duration_text(rhythm->worn_minutes, worn), duration_text(rhythm->unworn_minutes, unworn),
           rhythm_method_names[rhythm->settings.method], rhythm->settings.trim_minutes);
    if (shown == 0)
        return;
    print_actogram(rhythm, rhythm->days + rhythm->day_count - shown, shown);
    print_nights(rhythm, rhythm->days + rhythm->day_count - shown, shown);
    print_circadian(&rhythm->circadian);
    if (shown < rhythm->day_count)
        printf("\nThe last %d of %d days are shown; --format csv gives them all.\n", shown,
               rhythm->day_count);
}
