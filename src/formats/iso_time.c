#include "formats/iso_time.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "base/macros.h"

#define TM_YEAR_BASE 1900

const char *iso_time_format(int64_t unix_s, char text[ISO_TIME_SIZE])
{
    time_t time = (time_t)unix_s;
    struct tm local = {0};

    localtime_r(&time, &local);
    size_t length = strftime(text, ISO_TIME_SIZE, "%Y-%m-%dT%H:%M:%S", &local);
    int offset_min = abs((int)(local.tm_gmtoff / SECONDS_PER_MINUTE));

    snprintf(text + length, ISO_TIME_SIZE - length, "%c%02d:%02d", local.tm_gmtoff < 0 ? '-' : '+',
             offset_min / 60, offset_min % 60);
    return text;
}

static bool take(const char **at, char wanted)
{
    if (**at != wanted)
        return false;
    ++*at;
    return true;
}

static bool take_number(const char **at, int digits, int highest, int *number)
{
    *number = 0;
    for (int i = 0; i < digits; i++, ++*at) {
        if (!isdigit((unsigned char)**at))
            return false;
        *number = *number * 10 + (**at - '0');
    }
    return *number <= highest;
}

static bool take_date(const char **at, struct tm *time)
{
    if (!take_number(at, 4, 9999, &time->tm_year) || !take(at, '-') ||
        !take_number(at, 2, 12, &time->tm_mon) || !take(at, '-') ||
        !take_number(at, 2, 31, &time->tm_mday))
        return false;
    time->tm_year -= TM_YEAR_BASE;
    time->tm_mon -= 1;

    /* timegm moves a day that does not exist into another month. */
    struct tm normal = *time;

    timegm(&normal);
    return normal.tm_mon == time->tm_mon;
}

static bool take_clock(const char **at, struct tm *time, double *fraction_s)
{
    if (!take_number(at, 2, 23, &time->tm_hour) || !take(at, ':') ||
        !take_number(at, 2, 59, &time->tm_min))
        return false;
    if (!take(at, ':'))
        return true;
    if (!take_number(at, 2, 60, &time->tm_sec))
        return false;
    if (take(at, '.') || take(at, ',')) {
        double weight = 1;

        for (; isdigit((unsigned char)**at); ++*at) {
            weight /= 10;
            *fraction_s += weight * (**at - '0');
        }
    }
    return true;
}

static bool take_offset(const char **at, int *offset_s)
{
    int sign = **at == '-' ? -1 : 1;
    int hours = 0;
    int minutes = 0;

    if (!take(at, 'Z')) {
        if (!(take(at, '+') || take(at, '-')) || !take_number(at, 2, 23, &hours))
            return false;
        if ((take(at, ':') || **at) && !take_number(at, 2, 59, &minutes))
            return false;
    }
    *offset_s = sign * (hours * SECONDS_PER_HOUR + minutes * SECONDS_PER_MINUTE);
    return true;
}

bool iso_time_parse(const char *text, double *unix_s)
{
    struct tm time = {.tm_isdst = -1};
    double fraction_s = 0;
    int offset_s;

    if (!take_date(&text, &time))
        return false;
    if ((take(&text, 'T') || take(&text, ' ')) && !take_clock(&text, &time, &fraction_s))
        return false;
    if (!*text) {
        *unix_s = (double)mktime(&time) + fraction_s;
        return true;
    }
    if (!take_offset(&text, &offset_s) || *text)
        return false;
    *unix_s = (double)(timegm(&time) - offset_s) + fraction_s;
    return true;
}
