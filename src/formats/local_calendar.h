/* The calendar of this machine's time zone, or of TZ. */
#pragma once

#include "rhythm/calendar.h"

#define CLOCK_TEXT_SIZE 24

extern const struct calendar local_calendar;

/* Each returns `text`. "23:05" from a time, or from hours since midnight; "7 h 05" from minutes. */
const char *local_clock_text(int64_t unix_s, char text[CLOCK_TEXT_SIZE]);
const char *clock_hours_text(double hours, char text[CLOCK_TEXT_SIZE]);
const char *duration_text(double minutes, char text[CLOCK_TEXT_SIZE]);
/* "2026-03-29 03:00" */
const char *local_minute_text(int64_t unix_s, char text[CLOCK_TEXT_SIZE]);
