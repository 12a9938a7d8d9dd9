/* Minute rows from any file that holds them, as a stream. */
#pragma once

#include "formats/recording.h"
#include "monitor/minute.h"

#define FILE_EVENT_TEXT_SIZE 320

/* An event as a database holds it, or a marker in a vendor's export. */
struct file_event {
    int64_t unix_s;
    char kind[FILE_EVENT_TEXT_SIZE];
    char subject[FILE_EVENT_TEXT_SIZE];
    char detail[FILE_EVENT_TEXT_SIZE];
    char alarm_id[FILE_EVENT_TEXT_SIZE];
    double pulse_bpm, breathing_per_min; /* since a fall; else NAN */
};

/* "As read": before rows are joined into minutes of the clock. */
struct minute_file_summary {
    int64_t minutes;
    int64_t first_unix_s; /* with its seconds */
    double activity_sum;
    enum origin origin; /* ORIGIN_SENSORS for any real wearer */
};

struct minute_file_sink {
    /* Times rise strictly, by whole minutes; a minute with no row is skipped. */
    bool (*take_minute)(void *context, const struct minute *minute, struct error *error);
    bool (*take_event)(void *context, const struct file_event *event, struct error *error);
    void *context;
};

/*
 * "-" is standard input. Raw samples go through a monitor. The sink's take_event may be NULL;
 * events come in no fixed order among the minutes.
 */
bool minute_file_read(const char *path, const struct recording_options *options,
                      const struct minute_file_sink *sink, struct minute_file_summary *summary,
                      struct error *error);
