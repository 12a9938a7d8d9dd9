/* A file of minute rows, read and analysed: what `rhythm` and `report` start from. */
#pragma once

#include "config/options.h"
#include "formats/minute_file.h"
#include "formats/report/event_digest.h"
#include "rhythm/rhythm.h"

struct minute_record {
    struct minute_file_summary summary;
    struct series *series;
    struct rhythm *rhythm;
    struct event_digest *events;
};

/* Reads the first operand. The record must be freed whether or not this succeeds. */
bool minute_record_load(struct minute_record *record, struct command_line *line,
                        struct error *error);
void minute_record_free(struct minute_record *record);
