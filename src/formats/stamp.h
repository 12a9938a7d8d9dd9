/* Dates and times as people and their programs spell them. */
#pragma once

#include <stdbool.h>

enum date_order {
    ORDER_UNKNOWN,
    ORDER_DMY,
    ORDER_MDY,
    ORDER_YMD,
    DATE_ORDERS,
};

#define DATE_PARTS 3

struct stamp {
    bool has_date, has_clock, has_offset;
    int part[DATE_PARTS]; /* the date's numbers, as they come */
    unsigned orders;      /* a bit for each date_order that its spelling allows */
    double clock_s;       /* since midnight */
    int offset_s;         /* east of UTC */
};

/* A date, a time of day, or both. */
bool stamp_parse(const char *text, struct stamp *stamp);
/*
 * Seconds since 1970 on the stamp's own clock. `order` counts only if the spelling leaves it open.
 * False if there is no such day.
 */
bool stamp_seconds(const struct stamp *stamp, enum date_order order, double *clock_s);
