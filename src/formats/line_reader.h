/*
 * The one place where text files are read. Lines come out in UTF-8 whether the file is UTF-8,
 * UTF-16 or Windows-1252, has a byte-order mark or not, and ends its lines in LF, CRLF or CR.
 */
#pragma once

#include <stdio.h>

#include "base/error.h"

#define LINE_MAX_BYTES 16384
/* UTF-8 takes at most three bytes for one of Windows-1252, or for two of UTF-16. */
#define UTF8_GROWTH 3
#define LINE_MAX_UTF8_BYTES (LINE_MAX_BYTES * UTF8_GROWTH)

enum read_result {
    READ_FAILED,
    READ_END,
    READ_MORE,
};

struct line_reader;

/* "-" is standard input. The path must outlive the reader. */
struct line_reader *line_reader_open(const char *path, struct error *error);
void line_reader_close(struct line_reader *reader);

/* For files that turn out not to be text; only before the first line is read. */
bool line_reader_starts_with(const struct line_reader *reader, const char *bytes);
bool line_reader_ends_line_within(const struct line_reader *reader, size_t size);
bool line_reader_copy(struct line_reader *reader, FILE *to, struct error *error);
/* `count` is less than `size` only at the end of the file. */
bool line_reader_bytes(struct line_reader *reader, void *bytes, size_t size, size_t *count,
                       struct error *error);

/* The line has no ending. It may be changed, and lasts until the next call. */
enum read_result line_reader_next(struct line_reader *reader, char **line, struct error *error);
/* The file's name for messages, and the number of the line last read. */
const char *line_reader_name(const struct line_reader *reader);
long line_reader_number(const struct line_reader *reader);
/* Puts "FILE:LINE: " before the error's cause. Returns false. */
bool line_reader_blame(const struct line_reader *reader, struct error *error);
