#include "formats/local_calendar.h"

#include <math.h>
#include <stdio.h>
#include <time.h>

static struct tm local_parts(int64_t unix_s)
{
    time_t time = (time_t)unix_s;
    struct tm local = {0};

    localtime_r(&time, &local);
    return local;
}

static int utc_offset_s(int64_t unix_s)
{
    return (int)local_parts(unix_s).tm_gmtoff;
}

const struct calendar local_calendar = {utc_offset_s};

const char *local_clock_text(int64_t unix_s, char text[CLOCK_TEXT_SIZE])
{
    struct tm local = local_parts(unix_s);

    strftime(text, CLOCK_TEXT_SIZE, "%H:%M", &local);
    return text;
}

const char *clock_hours_text(double hours, char text[CLOCK_TEXT_SIZE])
{
    int minutes = (int)lround(hours * MINUTES_PER_HOUR) % MINUTES_PER_DAY;

    snprintf(text, CLOCK_TEXT_SIZE, "%02d:%02d", minutes / MINUTES_PER_HOUR,
             minutes % MINUTES_PER_HOUR);
    return text;
}

const char *duration_text(double minutes, char text[CLOCK_TEXT_SIZE])
{
    int whole = (int)lround(minutes);

    snprintf(text, CLOCK_TEXT_SIZE, "%d h %02d", whole / MINUTES_PER_HOUR,
             whole % MINUTES_PER_HOUR);
    return text;
}

const char *local_minute_text(int64_t unix_s, char text[CLOCK_TEXT_SIZE])
{
    struct tm local = local_parts(unix_s);

    strftime(text, CLOCK_TEXT_SIZE, "%Y-%m-%d %H:%M", &local);
    return text;
}
