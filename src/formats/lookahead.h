/* Lines that can be read again, so that a stream's form is known before its first row is used. */
#pragma once

#include <stddef.h>

#include "formats/line_reader.h"

/* Enough for a day of rows a second apart, by when the order of day and month has shown. */
#define LOOKAHEAD_BYTES ((size_t)16 << 20)

struct line_place {
    size_t offset;
    long number; /* of the line before it */
};

struct lookahead {
    struct line_reader *reader;
    struct line_place place; /* may be saved and set back, until lookahead_next() */
    bool has_failed;         /* after the kept lines, for this reason: */
    struct error failure;
    char *kept;
    size_t length, capacity;
    char copy[LINE_MAX_UTF8_BYTES + 1];
};

/* The next line, which may be changed; NULL at the end, at a fault, or when there is no room. */
char *lookahead_peek(struct lookahead *lines);
/* Gives the kept lines from `place` on, then streams the rest without keeping it. */
enum read_result lookahead_next(struct lookahead *lines, char **line, struct error *error);
void lookahead_free(struct lookahead *lines);
