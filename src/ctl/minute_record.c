#include "ctl/minute_record.h"

#include <inttypes.h>
#include <stdlib.h>

#include "formats/local_calendar.h"
#include "os/log.h"

static bool take_minute(void *context, const struct minute *minute, struct error *error)
{
    return series_add(((struct minute_record *)context)->series, minute, error);
}

static bool take_event(void *context, const struct file_event *event, struct error *error)
{
    (void)error;
    event_digest_add(((struct minute_record *)context)->events, event);
    return true;
}

bool minute_record_load(struct minute_record *record, struct command_line *line,
                        struct error *error)
{
    struct minute_file_sink sink = {take_minute, take_event, record};
    const char *path = line->operands[0];
    struct settings settings;

    *record = (struct minute_record){.series = series_new()};
    record->events = calloc(1, sizeof *record->events);
    if (!record->series || !record->events)
        return error_set(error, "out of memory");
    if (!command_line_settings_for_minutes(line, &settings, error) ||
        !minute_file_read(path, &line->recording, &sink, &record->summary, error))
        return false;
    series_finish(record->series);
    if (record->series->stray_rows > 0)
        log_warning("%s: left out as misdated, over a week from the other minutes: %" PRId64, path,
                    record->series->stray_rows);
    record->rhythm = rhythm_analyse(record->series, &settings.rhythm, &local_calendar);
    return record->rhythm || error_set(error, "out of memory");
}

void minute_record_free(struct minute_record *record)
{
    rhythm_free(record->rhythm);
    series_free(record->series);
    free(record->events);
}
