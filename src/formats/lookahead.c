#include "formats/lookahead.h"

#include <stdlib.h>
#include <string.h>

static bool keep_another(struct lookahead *lines)
{
    char *line;

    if (lines->has_failed || lines->length >= LOOKAHEAD_BYTES)
        return false;
    enum read_result result = line_reader_next(lines->reader, &line, &lines->failure);

    lines->has_failed = result == READ_FAILED;
    if (result != READ_MORE)
        return false;
    size_t size = strlen(line) + 1;

    if (lines->length + size > lines->capacity) {
        size_t capacity = 2 * (lines->length + size);
        char *kept = realloc(lines->kept, capacity);

        lines->has_failed = !kept;
        if (!kept)
            return error_set(&lines->failure, "out of memory");
        lines->kept = kept;
        lines->capacity = capacity;
    }
    memcpy(lines->kept + lines->length, line, size);
    lines->length += size;
    return true;
}

char *lookahead_peek(struct lookahead *lines)
{
    if (lines->place.offset == lines->length && !keep_another(lines))
        return NULL;
    const char *line = lines->kept + lines->place.offset;
    size_t size = strlen(line) + 1;

    lines->place.offset += size;
    lines->place.number++;
    return memcpy(lines->copy, line, size);
}

enum read_result lookahead_next(struct lookahead *lines, char **line, struct error *error)
{
    if (lines->place.offset < lines->length) {
        *line = lookahead_peek(lines);
        return READ_MORE;
    }
    if (lines->has_failed) {
        *error = lines->failure;
        return READ_FAILED;
    }
    lines->place.number++;
    return line_reader_next(lines->reader, line, error);
}

void lookahead_free(struct lookahead *lines)
{
    line_reader_close(lines->reader);
    free(lines->kept);
}
