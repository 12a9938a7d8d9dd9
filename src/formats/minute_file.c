#include "formats/minute_file.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "formats/iso_time.h"

#define MAX_COLUMNS 64

static const char *const names[] = {
    "zcm",          "position_x",       "temp",      "pulse", "spo2", "breathing", "spo2_lowest",
    "spo2_seconds", "spo2_low_seconds", "spo2_dips", "steps", "worn", "seconds",   "time",
    NULL,
};

static bool parse_row(char *line, const int *kinds, size_t count, struct minute *minute,
                      double *unix_s, struct error *error)
{
    double seconds = SECONDS_PER_MINUTE;
    double *targets[] = {&minute->zcm, &minute->position_x_deg, &minute->temp_c,
                         &minute->pulse_bpm, &minute->spo2_percent, &minute->breathing_per_min,
                         &minute->spo2_lowest_percent, &minute->spo2_s, &minute->spo2_low_s,
                         &minute->spo2_dips, &minute->steps, &minute->worn, &seconds, unix_s};

    for (size_t i = 0; i < count && line; i++) {
        const char *cell = strsep(&line, ",");

        if (kinds[i] < 0 || !*cell)
            continue;
        double *target = targets[kinds[i]];

        if (!(target == unix_s ? iso_time_parse(cell, target) : text_to_number(cell, target)))
            return error_set(error, "'%.40s' is not a value for %s", cell, names[kinds[i]]);
    }
    if (isnan(*unix_s))
        return error_set(error, "the row has no time");
    minute->seconds = (int)fmax(0, fmin(seconds, SECONDS_PER_MINUTE));
    minute->unix_s = (int64_t)floor(*unix_s / SECONDS_PER_MINUTE) * SECONDS_PER_MINUTE;
    return true;
}

static bool read_rows(struct line_reader *lines, const struct minute_file_sink *sink,
                      struct minute_file_summary *summary, struct error *error)
{
    int kinds[MAX_COLUMNS];
    size_t count = 0;
    int64_t last_s = INT64_MIN;
    char *line;
    enum read_result result = line_reader_next(lines, &line, error);

    if (result != READ_MORE)
        return result == READ_END;
    while (line && count < MAX_COLUMNS)
        kinds[count++] = text_find(names, strsep(&line, ","));
    while ((result = line_reader_next(lines, &line, error)) == READ_MORE) {
        struct minute minute = minute_empty(0);
        double unix_s = NAN;

        if (!parse_row(line, kinds, count, &minute, &unix_s, error))
            return line_reader_blame(lines, error);
        if (minute.unix_s <= last_s) {
            error_set(error, "the time does not rise");
            return line_reader_blame(lines, error);
        }
        last_s = minute.unix_s;
        if (summary->minutes++ == 0)
            summary->first_unix_s = (int64_t)unix_s;
        summary->activity_sum += isnan(minute.zcm) ? 0 : minute.zcm;
        if (!sink->take_minute(sink->context, &minute, error))
            return false;
    }
    return result == READ_END;
}

bool minute_file_read(const char *path, const struct recording_options *options,
                      const struct minute_file_sink *sink, struct minute_file_summary *summary,
                      struct error *error)
{
    struct line_reader *lines = line_reader_open(path, error);

    (void)options;
    *summary = (struct minute_file_summary){0};
    bool ok = lines && read_rows(lines, sink, summary, error);

    line_reader_close(lines);
    return ok;
}
