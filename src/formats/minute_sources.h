/* The three ways to minutes, behind minute_file_read(). Each closes `rows`. */
#pragma once

#include "formats/minute_file.h"
#include "formats/rows.h"

bool minutes_from_epochs(struct rows *rows, const struct minute_file_sink *sink,
                         struct minute_file_summary *summary, struct error *error);
bool minutes_from_samples(struct rows *rows, const struct minute_file_sink *sink,
                          struct minute_file_summary *summary, struct error *error);
bool minutes_from_database(struct rows *rows, const char *path, const struct minute_file_sink *sink,
                           struct minute_file_summary *summary, struct error *error);

/* Gives the sink an event, from the columns of the `events` table. */
bool minute_file_pass_event(const struct minute_file_sink *sink, int64_t unix_s,
                            const struct fields *fields, struct error *error);
/* Counts a minute in the summary, and gives it to the sink. */
bool minute_file_pass_minute(const struct minute_file_sink *sink, const struct minute *minute,
                             struct minute_file_summary *summary, struct error *error);
