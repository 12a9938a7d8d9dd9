/*
 * The one reader under every command: it tells a file's format from its content, and gives its
 * rows in our own units. A format is a function that fills in `struct rows`; see rows_open().
 */
#pragma once

#include "formats/columns.h"
#include "formats/line_reader.h"
#include "formats/lookahead.h"
#include "formats/read_options.h"

#define ROW_WORDS (COLUMN_DATE - COLUMN_FIRST_WORD)
/* 1900 to 2200: a time outside is damaged. */
#define EARLIEST_UNIX_S (-2209075200.0)
#define LATEST_UNIX_S 7258204800.0

enum rows_content {
    ROWS_OF_SAMPLES,
    ROWS_OF_EPOCHS,   /* counts and means over a stretch of time, usually a minute */
    ROWS_IN_DATABASE, /* SQLite reads those: there is no rows_next() */
};

struct rows {
    const char *name; /* for messages */
    struct recording_options options;
    struct lookahead lines;

    enum rows_content content;
    bool has[COLUMN_KINDS];
    bool has_dates;        /* times are Unix times; else they count from anywhere */
    bool has_times_of_day; /* without dates: they count from a midnight */
    double epoch_s;        /* the usual time from row to row, for ROWS_OF_EPOCHS */

    /* The row last read. */
    double time_s;
    double value[COLUMN_FIRST_WORD]; /* NAN is no value */
    const char *word[ROW_WORDS];     /* NULL is none; they last until the next row */

    void *format; /* its own state, which rows_close() frees */
    enum read_result (*next)(struct rows *rows, struct error *error);
};

/* "-" is standard input. The path must outlive the reader. */
struct rows *rows_open(const char *path, const struct recording_options *options,
                       struct error *error);
void rows_close(struct rows *rows);

static inline enum read_result rows_next(struct rows *rows, struct error *error)
{
    return rows->next(rows, error);
}

/* Puts "FILE:LINE: " before the error's cause. Returns false. */
bool rows_blame(const struct rows *rows, struct error *error);
/* Logs something that was assumed or left out, with the file and the line. */
void rows_warn(const struct rows *rows, const char *format, ...) PRINTF_LIKE(2, 3);

/* For formats: lines that could not be read, which are a footer unless a row follows. */
struct footer {
    long lines, rows; /* `rows` of them begin like a row */
    struct error first;
};

/* Notes such a line, whose cause is in `error`. False: they are too many for a footer. */
bool footer_add(struct footer *footer, const struct rows *rows, bool begins_like_row,
                struct error *error);
/* Call for each good row, and at the end of the file. Gives what rows_next() should. */
enum read_result footer_judge(const struct footer *footer, enum read_result result,
                              struct error *error);
