/* Local dates and clock times, from a time zone that the caller supplies. */
#pragma once

#include <stdint.h>
#include <time.h>

#define MINUTES_PER_HOUR 60
#define HOURS_PER_DAY 24
#define MINUTES_PER_DAY 1440
#define NOON_HOUR 12
#define DATE_TEXT_SIZE 16

struct calendar {
    int (*utc_offset_s)(int64_t unix_s); /* local time less UTC */
};

/* A date is a count of days from 1970-01-01. This is the date of the last noon up to the time. */
int calendar_noon_date(const struct calendar *calendar, int64_t unix_s);
/* When the clock shows `hour` on that date. Hours from 24 run into the next one. */
int64_t calendar_time(const struct calendar *calendar, int date, int hour);
/* What the clock shows, in minutes from midnight. */
int calendar_clock_minutes(const struct calendar *calendar, int64_t unix_s);
/* Its year, month, day and weekday. */
struct tm calendar_date_parts(int date);
