#include "rhythm/calendar.h"

#include "base/macros.h"

static int64_t whole_days(int64_t seconds)
{
    return seconds / SECONDS_PER_DAY - (seconds % SECONDS_PER_DAY < 0);
}

int calendar_noon_date(const struct calendar *calendar, int64_t unix_s)
{
    return (int)whole_days(unix_s + calendar->utc_offset_s(unix_s) - NOON_HOUR * SECONDS_PER_HOUR);
}

int64_t calendar_time(const struct calendar *calendar, int date, int hour)
{
    int64_t local_s = (int64_t)date * SECONDS_PER_DAY + hour * SECONDS_PER_HOUR;
    /* The first guess may fall on the other side of a clock change. */
    int64_t guess_s = local_s - calendar->utc_offset_s(local_s);

    return local_s - calendar->utc_offset_s(guess_s);
}

int calendar_clock_minutes(const struct calendar *calendar, int64_t unix_s)
{
    int64_t local_s = unix_s + calendar->utc_offset_s(unix_s);

    return (int)(local_s - whole_days(local_s) * SECONDS_PER_DAY) / SECONDS_PER_MINUTE;
}

struct tm calendar_date_parts(int date)
{
    time_t midnight = (time_t)date * SECONDS_PER_DAY;
    struct tm parts = {0};

    gmtime_r(&midnight, &parts);
    return parts;
}
