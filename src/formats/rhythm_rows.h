/* Rest and activity for programs: JSON, and the days as CSV. docs/rhythm.md lists the keys. */
#pragma once

#include <stdio.h>

#include "formats/iso_time.h"
#include "formats/minute_file.h"
#include "rhythm/rhythm.h"

/* A day and its night, with their times in ISO 8601. The fields point into the row and the day. */
struct rhythm_row {
    struct fields fields;
    char start[ISO_TIME_SIZE], end[ISO_TIME_SIZE];
    char night_start[ISO_TIME_SIZE], night_end[ISO_TIME_SIZE];
};

void rhythm_row_fill(struct rhythm_row *row, const struct rhythm_day *day);

void rhythm_write_csv(FILE *file, const struct rhythm *rhythm);
void rhythm_write_json(FILE *file, const struct rhythm *rhythm,
                       const struct minute_file_summary *summary);
