#include "mqtt/history.h"

#include <assert.h>
#include <math.h>
#include <stddef.h>
#include <string.h>

#include "formats/iso_time.h"
#include "formats/json.h"
#include "rhythm/calendar.h"

#define IO_DECIMALS 2

static const struct {
    const char *name;
    size_t offset;
    int decimals;
} signals[HISTORY_SIGNALS] = {
    {"pulse", offsetof(struct minute, pulse_bpm), 1},
    {"spo2", offsetof(struct minute, spo2_percent), 1},
    {"breathing", offsetof(struct minute, breathing_per_min), 1},
    {"temp", offsetof(struct minute, temp_c), 2},
    {"zcm", offsetof(struct minute, zcm), 0},
    {"position_x", offsetof(struct minute, position_x_deg), 0},
};

void history_add(struct history *history, const struct minute *minute)
{
    int64_t step = (minute->unix_s - history->start_unix_s) / HISTORY_STEP_S;

    assert(step >= 0 && step < HISTORY_STEPS);
    for (int signal = 0; signal < HISTORY_SIGNALS; signal++) {
        struct history_sum *sum = &history->sums[signal][step];
        double value;

        memcpy(&value, (const char *)minute + signals[signal].offset, sizeof value);
        if (isnan(value))
            continue;
        sum->weighted += (float)(value * minute->seconds);
        sum->seconds += (float)minute->seconds;
    }
}

static json_t *json_of_means(const struct history_sum *sums, int decimals)
{
    json_t *means = json_array();

    for (int step = 0; step < HISTORY_STEPS; step++) {
        double mean = sums[step].seconds > 0 ? sums[step].weighted / sums[step].seconds : NAN;

        json_array_append_new(means, json_rounded(mean, decimals));
    }
    return means;
}

/* From the first day that has a value, with no date left out. */
static json_t *json_of_days(const struct history *history)
{
    json_t *days = json_array();

    for (int age = HISTORY_DAYS - 1; age >= 0; age--) {
        struct tm parts = calendar_date_parts(history->today - 1 - age);
        char date[DATE_TEXT_SIZE];

        if (isnan(history->daily_io[age]) && json_array_size(days) == 0)
            continue;
        strftime(date, sizeof date, "%Y-%m-%d", &parts);
        json_array_append_new(days, json_pack("{s:s, s:o}", "date", date, "io",
                                              json_rounded(history->daily_io[age], IO_DECIMALS)));
    }
    return days;
}

void history_describe(const struct history *history, json_t *payload)
{
    char start[ISO_TIME_SIZE];

    json_object_set_new(payload, "start", json_text(iso_time_format(history->start_unix_s, start)));
    json_object_set_new(payload, "step_s", json_integer(HISTORY_STEP_S));
    for (int signal = 0; signal < HISTORY_SIGNALS; signal++)
        json_object_set_new(payload, signals[signal].name,
                            json_of_means(history->sums[signal], signals[signal].decimals));
    json_object_set_new(payload, "days", json_of_days(history));
}
