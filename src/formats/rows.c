#include "formats/rows.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>

#include "formats/awd.h"
#include "formats/edf.h"
#include "formats/sheet.h"
#include "os/log.h"

#define LONGEST_FOOTER_LINES 1000

static const struct {
    const char *magic, *advice;
} foreign_formats[] = {
    {"{\"", "this is JSON, which is written but not read; use CSV or the database"},
    {"PK\x03\x04", "this is a workbook or a zip archive; save it as CSV"},
    {"\xd0\xcf\x11\xe0", "this is an Excel workbook; save it as CSV"},
    {"\x1f\x8b", "this is compressed; pipe it through zcat, and give - as the file"},
};

/* A new format is one more case here. */
static bool open_format(struct rows *rows, struct error *error)
{
    if (line_reader_starts_with(rows->lines.reader, "SQLite format 3")) {
        rows->content = ROWS_IN_DATABASE;
        return true;
    }
    if (edf_is_next(rows->lines.reader))
        return edf_open(rows, error);
    for (size_t i = 0; i < COUNT_OF(foreign_formats); i++) {
        if (!rows->options.columns &&
            line_reader_starts_with(rows->lines.reader, foreign_formats[i].magic))
            return error_set(error, "%s: %s", rows->name, foreign_formats[i].advice);
    }
    return awd_is_next(&rows->lines) ? awd_open(rows, error) : sheet_open(rows, error);
}

struct rows *rows_open(const char *path, const struct recording_options *options,
                       struct error *error)
{
    struct rows *rows = calloc(1, sizeof *rows);

    if (!rows) {
        error_set(error, "out of memory");
        return NULL;
    }
    rows->options = *options;
    for (size_t i = 0; i < COUNT_OF(rows->value); i++)
        rows->value[i] = NAN;
    rows->lines.reader = line_reader_open(path, error);
    if (rows->lines.reader) {
        rows->name = line_reader_name(rows->lines.reader);
        if (open_format(rows, error))
            return rows;
    }
    rows_close(rows);
    return NULL;
}

void rows_close(struct rows *rows)
{
    if (!rows)
        return;
    lookahead_free(&rows->lines);
    free(rows->format);
    free(rows);
}

bool rows_blame(const struct rows *rows, struct error *error)
{
    return error_prefix(error, "%s:%ld", rows->name, rows->lines.place.number);
}

void rows_warn(const struct rows *rows, const char *format, ...)
{
    struct error warning;
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(warning.text, sizeof warning.text, format, arguments);
    va_end(arguments);
    rows_blame(rows, &warning);
    log_warning("%s", warning.text);
}

bool footer_add(struct footer *footer, const struct rows *rows, bool begins_like_row,
                struct error *error)
{
    rows_blame(rows, error);
    if (footer->lines++ == 0)
        footer->first = *error;
    footer->rows += begins_like_row;
    *error = footer->first;
    /* One is the row that was being written when the logger stopped. */
    return footer->rows <= 1 && footer->lines <= LONGEST_FOOTER_LINES;
}

enum read_result footer_judge(const struct footer *footer, enum read_result result,
                              struct error *error)
{
    if (footer->lines == 0)
        return result;
    if (result != READ_END) {
        *error = footer->first;
        return READ_FAILED;
    }
    if (footer->rows)
        log_warning("%s; the file ends there, so the row is left out", footer->first.text);
    return READ_END;
}
