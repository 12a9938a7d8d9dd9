/*
 * A file's minutes and events, read to the end and held in temporary files. Nothing is imported
 * or exported until the whole of it has proved readable, and no database is held open meanwhile.
 */
#pragma once

#include <stdio.h>

#include "formats/minute_file.h"

struct spool {
    double from_unix_s, to_unix_s; /* what is kept: from the first, up to but not the second */
    enum origin origin;
    int64_t minute_count, event_count;
    int64_t first_unix_s, last_unix_s; /* of the minutes */
    FILE *minutes, *events;
};

/* Call spool_free() whether or not it succeeds. */
bool spool_fill(struct spool *spool, const char *path, const struct recording_options *options,
                double from_unix_s, double to_unix_s, struct error *error);
void spool_free(struct spool *spool);
/* Each of them once, in order: call them as often as the counts say. */
bool spool_next_minute(struct spool *spool, struct minute *minute, struct error *error);
bool spool_next_event(struct spool *spool, struct file_event *event, struct error *error);

/* As minute_describe(), but keeps the fractions that other people's counts and angles may have. */
void spool_describe_minute(const struct minute *minute, struct fields *fields);
/* As event_describe(). */
void spool_describe_event(const struct file_event *event, struct fields *fields);
