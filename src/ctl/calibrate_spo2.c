#include <math.h>
#include <stdlib.h>
#include <time.h>

#include "base/text.h"
#include "calibration/spo2_fit.h"
#include "ctl/calibrate.h"
#include "formats/rows.h"

#define LONGEST_S ((size_t)2 * SECONDS_PER_DAY)
#define MOST_REFERENCES (2 * LONGEST_S)
/* A table through which the monitor's SpO2 gives the ratio back, with all its checks. */
#define POINTS_PER_RATIO 20.0
#define RATIO_TABLE \
    ((struct calibration){2, {{1, 100 - POINTS_PER_RATIO}, {2, 100 - 2 * POINTS_PER_RATIO}}})

struct readings {
    size_t seconds, reference_count;
    double start_unix_s; /* of the recording; may be NAN */
    double ratios[LONGEST_S + 1];
    struct spo2_reference references[MOST_REFERENCES];
};

static bool find_ratios(struct recording *recording, struct monitor *monitor,
                        struct readings *readings, struct error *error)
{
    struct sample_sink sink = monitor_sink(monitor);
    struct vitals vitals = {0};
    enum read_result result;
    bool has_any = false;
    size_t second = 1;

    readings->ratios[0] = NAN;
    for (; (result = recording_play(recording, (double)second, &sink, error)) == READ_MORE;
         second++) {
        if (second > LONGEST_S)
            return error_set(error, "the recording is longer than two days");
        monitor_end_second(monitor, (double)second, &vitals);
        readings->ratios[second] = (100 - reading_value_or_nan(&vitals.spo2)) / POINTS_PER_RATIO;
        has_any |= reading_has_value(&vitals.spo2);
    }
    readings->seconds = second;
    readings->start_unix_s = recording_start_unix_s(recording);
    return result == READ_END &&
           (has_any || error_set(error, "the recording never gives an SpO2 (%s)",
                                 reason_name(vitals.spo2.reason)));
}

static bool read_recording(const struct command_line *line, const struct settings *settings,
                           struct readings *readings, enum origin *origin, struct error *error)
{
    struct recording_options options = line->recording;
    struct monitor_settings own = settings->monitor;

    options.lacks_site = false;
    own.optical.calibration = RATIO_TABLE;
    struct recording *recording = recording_open(line->operands[1], &options, error);

    if (!recording)
        return false;
    struct monitor *monitor = monitor_new(&own);
    bool ok = monitor ? find_ratios(recording, monitor, readings, error)
                      : error_set(error, "out of memory");

    *origin = recording_origin(recording);
    monitor_free(monitor);
    recording_close(recording);
    return ok;
}

/* What the reference's clock read when the recording began, given its own first time. */
static double reference_zero_s(const struct rows *rows, const struct readings *readings)
{
    time_t start = isnan(readings->start_unix_s) ? 0 : (time_t)readings->start_unix_s;
    struct tm local = {0};

    if (rows->has_dates)
        return readings->start_unix_s;
    if (!rows->has_times_of_day)
        return 0;
    localtime_r(&start, &local);
    double of_day_s =
        local.tm_hour * SECONDS_PER_HOUR + local.tm_min * SECONDS_PER_MINUTE + local.tm_sec;

    if (isnan(readings->start_unix_s))
        return NAN;
    return rows->time_s - remainder(rows->time_s - of_day_s, SECONDS_PER_DAY);
}

static bool read_rows(struct rows *rows, struct readings *readings, struct error *error)
{
    enum read_result result;
    double zero_s = NAN;

    if (rows->content != ROWS_OF_EPOCHS || !rows->has[COLUMN_SPO2])
        return error_set(error, "%s: a reference needs the columns time and spo2", rows->name);
    while ((result = rows_next(rows, error)) == READ_MORE) {
        if (isnan(zero_s) && isnan(zero_s = reference_zero_s(rows, readings)))
            return error_set(error, "the reference goes by the clock, but the recording has no "
                                    "date; give that of its first row with --start");
        double time_s = rows->time_s - zero_s;

        if (time_s < SPO2_EARLIEST_LAG_S || time_s > (double)readings->seconds + SPO2_LATEST_LAG_S)
            continue;
        if (readings->reference_count == MOST_REFERENCES)
            return error_set(error, "%s: it has more than %zu readings", rows->name,
                             MOST_REFERENCES);
        readings->references[readings->reference_count++] =
            (struct spo2_reference){time_s, rows->value[COLUMN_SPO2]};
    }
    return result == READ_END;
}

static bool read_reference(const struct command_line *line, struct readings *readings,
                           struct error *error)
{
    struct recording_options options = {.date_order = line->recording.date_order,
                                        .decimal_mark = line->recording.decimal_mark};
    struct rows *rows = rows_open(line->operands[2], &options, error);
    bool ok = rows && read_rows(rows, readings, error);

    rows_close(rows);
    return ok;
}

static void tell_fit(const struct spo2_fit *fit, struct settings_patch *patch)
{
    char table[PATCH_VALUE_SIZE] = "";

    guide_say("Fitted to %zu readings from %.0f to %.0f%%; %zu more were left out as stray.",
              fit->pairs - fit->outliers, fit->lowest, fit->highest, fit->outliers);
    guide_say("The reference is %d s %s.", abs(fit->lag_s), fit->lag_s < 0 ? "ahead" : "behind");
    guide_say("The table is %.1f points from it (root mean square); the maker's curve is %.1f.",
              fit->rms, fit->uncalibrated_rms);
    guide_say("Below %.0f%% the table only goes straight on, and is not proven.", fit->lowest);
    for (size_t i = 0; i < fit->table.count; i++)
        text_append(table, sizeof table, "%s%.3f:%.1f", i ? " " : "", fit->table.points[i].ratio,
                    fit->table.points[i].spo2);
    settings_patch_add(patch, "spo2", "calibration", "%s", table);
}

bool calibrate_spo2(const struct command_line *line, const struct settings *settings,
                    struct settings_patch *patch, enum origin *origin, struct error *error)
{
    struct readings *readings = calloc(1, sizeof *readings);
    struct spo2_fit fit;

    if (!readings)
        return error_set(error, "out of memory");
    bool ok = read_recording(line, settings, readings, origin, error) &&
              read_reference(line, readings, error) &&
              spo2_fit(&(struct spo2_data){readings->ratios, readings->seconds,
                                           readings->references, readings->reference_count},
                       &fit, error);

    free(readings);
    if (ok)
        tell_fit(&fit, patch);
    return ok;
}
