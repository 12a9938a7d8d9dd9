/* Dates and times in ISO 8601. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define ISO_TIME_SIZE 40

/* Local time with its offset: 2026-03-29T03:00:00+02:00. Returns `text`. */
const char *iso_time_format(int64_t unix_s, char text[ISO_TIME_SIZE]);
/* YYYY-MM-DD[(T| )hh:mm[:ss[.fff]]][Z|±hh[[:]mm]]. Without an offset the time is local. */
bool iso_time_parse(const char *text, double *unix_s);
