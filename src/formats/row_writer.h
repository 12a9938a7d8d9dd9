/* A stream of rows with the same fields, as CSV or as one JSON array. */
#pragma once

#include <stdio.h>

#include "base/field.h"

enum output_format {
    FORMAT_TEXT, /* for people: each command has its own */
    FORMAT_CSV,
    FORMAT_JSON,
};

extern const char *const output_format_names[]; /* ends in NULL */

struct row_writer {
    FILE *file;
    enum output_format format;
    bool has_rows;
};

/* `fields` is any row: only its names are used. */
struct row_writer row_writer_start(FILE *file, enum output_format format,
                                   const struct fields *fields);
void row_writer_add(struct row_writer *writer, const struct fields *fields);
void row_writer_finish(struct row_writer *writer);
