/* What the report's sections share. */
#pragma once

#include "formats/report/report.h"
#include "formats/report/svg.h"

/* The actogram, the signals and the nights cover this many days, which fit a printed page. */
#define PAGE_DETAIL_DAYS 28

struct page {
    FILE *file;
    const struct report *report;
    const struct rhythm *rhythm;
    const struct rhythm_day *days; /* shown in detail; their dates follow each other */
    int day_count;
    const struct rhythm_day *steps_day;
};

extern const char page_style[];

void section_index(const struct page *page);
void section_overview(const struct page *page);
void section_actogram(const struct page *page);
void section_signals(const struct page *page);
void section_nights(const struct page *page);
void section_circadian(const struct page *page);
void section_events(const struct page *page);
void section_steps(const struct page *page);

/* Opens a section. With `is_detail`, its heading names the days if they are not all there are. */
void page_section(const struct page *page, const char *heading, bool is_detail);
/* "Mon 14 Aug". Returns `text`. */
const char *page_day_name(int date, char text[DATE_TEXT_SIZE]);
/* Dates under a plot whose x is a date: weekdays, months or years, as there is room. */
void page_date_axis(const struct plot *plot);
/* Clock times from the day's noon on, under a plot whose x is a minute's index. */
void page_hour_axis(const struct page *page, const struct plot *plot, const struct rhythm_day *day,
                    int hours_apart);
/* Shades rest and hatches unworn time, in a plot whose x is a minute's index. */
void page_shade(const struct page *page, const struct plot *plot);
/* The key to that shading. */
void page_shade_key(const struct page *page);
