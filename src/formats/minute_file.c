#include "formats/minute_file.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "formats/minute_sources.h"

bool minute_file_pass_event(const struct minute_file_sink *sink, int64_t unix_s,
                            const struct fields *fields, struct error *error)
{
    static const char *const names[] = {"kind",  "subject",   "detail", "alarm_id",
                                        "pulse", "breathing", NULL};
    struct file_event event = {.unix_s = unix_s, .pulse_bpm = NAN, .breathing_per_min = NAN};
    char *texts[] = {event.kind, event.subject, event.detail, event.alarm_id};
    double *numbers[] = {&event.pulse_bpm, &event.breathing_per_min};

    for (size_t i = 0; i < fields->count; i++) {
        const struct field *field = &fields->at[i];
        int index = field_has_value(field) ? text_find(names, field->name) : -1;

        if (index >= (int)COUNT_OF(texts))
            *numbers[(size_t)index - COUNT_OF(texts)] = field->number;
        else if (index >= 0)
            snprintf(texts[index], FILE_EVENT_TEXT_SIZE, "%s", field->text);
    }
    return !sink->take_event || sink->take_event(sink->context, &event, error);
}

bool minute_file_pass_minute(const struct minute_file_sink *sink, const struct minute *minute,
                             struct minute_file_summary *summary, struct error *error)
{
    if (summary->minutes++ == 0)
        summary->first_unix_s = minute->unix_s;
    if (!isnan(minute->zcm))
        summary->activity_sum += minute->zcm;
    return sink->take_minute(sink->context, minute, error);
}

bool minute_file_read(const char *path, const struct recording_options *options,
                      const struct minute_file_sink *sink, struct minute_file_summary *summary,
                      struct error *error)
{
    struct rows *rows = rows_open(path, options, error);

    *summary = (struct minute_file_summary){0};
    if (!rows)
        return false;
    if (rows->content == ROWS_IN_DATABASE)
        return minutes_from_database(rows, path, sink, summary, error);
    if (!rows->has_dates && !options->has_start) {
        error_set(error, "%s: its times have no date; give that of the first row with --start",
                  rows->name);
        rows_close(rows);
        return false;
    }
    return rows->content == ROWS_OF_EPOCHS ? minutes_from_epochs(rows, sink, summary, error)
                                           : minutes_from_samples(rows, sink, summary, error);
}
