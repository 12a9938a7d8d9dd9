#include "formats/spool.h"

#include <errno.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

#include "formats/temporary.h"

#define FRACTION_DECIMALS 2

static bool spool_failed(struct error *error)
{
    return error_set(error, "cannot use a temporary file: %s; set TMPDIR to a place with room",
                     strerror(errno));
}

static bool is_wanted(const struct spool *spool, int64_t unix_s)
{
    return (double)unix_s >= spool->from_unix_s && (double)unix_s < spool->to_unix_s;
}

/* A minute's texts are static, so its pointers may be written out and read back. */
static bool keep_minute(void *context, const struct minute *minute, struct error *error)
{
    struct spool *spool = context;

    if (!is_wanted(spool, minute->unix_s))
        return true;
    if (spool->minute_count++ == 0)
        spool->first_unix_s = minute->unix_s;
    spool->last_unix_s = minute->unix_s;
    return fwrite(minute, sizeof *minute, 1, spool->minutes) == 1 || spool_failed(error);
}

static bool keep_event(void *context, const struct file_event *event, struct error *error)
{
    struct spool *spool = context;

    if (!is_wanted(spool, event->unix_s))
        return true;
    spool->event_count++;
    return fwrite(event, sizeof *event, 1, spool->events) == 1 || spool_failed(error);
}

static bool open_nameless(FILE **file, struct error *error)
{
    char path[PATH_MAX];

    *file = temporary_open(path, error);
    if (*file)
        unlink(path);
    return *file != NULL;
}

bool spool_fill(struct spool *spool, const char *path, const struct recording_options *options,
                double from_unix_s, double to_unix_s, struct error *error)
{
    struct minute_file_sink sink = {keep_minute, keep_event, spool};
    struct minute_file_summary summary;

    *spool = (struct spool){.from_unix_s = from_unix_s, .to_unix_s = to_unix_s};
    if (!open_nameless(&spool->minutes, error) || !open_nameless(&spool->events, error) ||
        !minute_file_read(path, options, &sink, &summary, error))
        return false;
    spool->origin = summary.origin;
    return (fseek(spool->minutes, 0, SEEK_SET) == 0 && fseek(spool->events, 0, SEEK_SET) == 0) ||
           spool_failed(error);
}

void spool_free(struct spool *spool)
{
    if (spool->minutes)
        fclose(spool->minutes);
    if (spool->events)
        fclose(spool->events);
}

bool spool_next_minute(struct spool *spool, struct minute *minute, struct error *error)
{
    return fread(minute, sizeof *minute, 1, spool->minutes) == 1 || spool_failed(error);
}

bool spool_next_event(struct spool *spool, struct file_event *event, struct error *error)
{
    return fread(event, sizeof *event, 1, spool->events) == 1 || spool_failed(error);
}

void spool_describe_minute(const struct minute *minute, struct fields *fields)
{
    size_t first = fields->count;

    minute_describe(minute, fields);
    for (struct field *field = fields->at + first; field < fields->at + fields->count; field++) {
        if (field->kind == FIELD_NUMBER && field->decimals == 0 &&
            field->number != round(field->number))
            field->decimals = FRACTION_DECIMALS;
    }
}

void spool_describe_event(const struct file_event *event, struct fields *fields)
{
    fields_add_text(fields, "kind", event->kind);
    fields_add_text(fields, "subject", *event->subject ? event->subject : NULL);
    fields_add_text(fields, "detail", *event->detail ? event->detail : NULL);
    fields_add_number(fields, "pulse", event->pulse_bpm, 1);
    fields_add_number(fields, "breathing", event->breathing_per_min, 1);
    fields_add_text(fields, "alarm_id", *event->alarm_id ? event->alarm_id : NULL);
}
