/* Any bytes as a recording and as a file of minutes: what comes out keeps the readers' promises. */
#include <math.h>

#include "formats/minute_file.h"
#include "fuzz/fuzz.h"

static void check_sample(void *context, const struct sample *sample)
{
    double *last_s = (double *)context + sample->sensor;

    require(isfinite(sample->time_s) && sample->time_s > *last_s);
    *last_s = sample->time_s;
    for (int i = 0; i < LIGHT_CHANNELS; i++)
        require(!isinf(sample->value[i]));
}

static bool check_minute(void *context, const struct minute *minute, struct error *error)
{
    int64_t *last_s = context;

    (void)error;
    require(minute->unix_s > *last_s && minute->unix_s % SECONDS_PER_MINUTE == 0);
    require(minute->seconds >= 0 && minute->seconds <= SECONDS_PER_MINUTE);
    require(isnan(minute->zcm) || (isfinite(minute->zcm) && minute->zcm >= 0));
    *last_s = minute->unix_s;
    return true;
}

static void read_samples(const char *path, const struct recording_options *options)
{
    double last_s[SENSOR_COUNT];
    struct error error = {""};
    struct recording *recording = recording_open(path, options, &error);

    for (int sensor = 0; sensor < SENSOR_COUNT; sensor++)
        last_s[sensor] = -INFINITY;
    require((recording &&
             recording_play(recording, INFINITY, &(struct sample_sink){check_sample, last_s},
                            &error) == READ_END) ||
            *error.text);
    recording_close(recording);
}

static void read_minutes(const char *path, const struct recording_options *options)
{
    int64_t last_s = INT64_MIN;
    struct minute_file_sink sink = {.take_minute = check_minute, .context = &last_s};
    struct minute_file_summary summary;
    struct error error = {""};

    require(minute_file_read(path, options, &sink, &summary, &error) || *error.text);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    static const struct recording_options choices[] = {
        {.site = SITE_FINGER},
        {.site = SITE_CHEST, .has_start = true},
        {.date_order = ORDER_MDY, .decimal_mark = DECIMAL_COMMA},
        {.columns = "time,ir", .has_start = true},
        {.columns = "date,time,zcm"},
        {.rate_hz = 25, .has_start = true},
        {.site = SITE_WRIST},
    };
    /* By the size, so that the input stays a file that a person can read. */
    const struct recording_options *options = &choices[size % COUNT_OF(choices)];
    const char *path = fuzz_file(bytes, size);

    read_samples(path, options);
    read_minutes(path, options);
    return 0;
}
