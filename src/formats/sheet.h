/*
 * Rows of cells under a header: our CSV, ActTrust, Actiware, and logs as people save them.
 * sheet_header.c finds the columns, sheet_survey.c and sheet_time.c learn from the first rows how
 * cells are spelt, and sheet.c reads the rows.
 */
#pragma once

#include "formats/local_clock.h"
#include "formats/rows.h"

#define SHEET_MAX_COLUMNS 256
#define SURVEYED_ROWS 300
#define TIME_TEXT_SIZE 96

enum time_form {
    TIME_BY_RATE,
    TIME_NUMBER,
    TIME_SPREADSHEET_DAYS,
    TIME_OF_DAY,
    TIME_STAMP,
};

struct layout {
    char separator;
    bool ignores_extra_cells;
    size_t count;
    size_t least_count; /* up to the last column that is used */
    enum column column[SHEET_MAX_COLUMNS];
    struct unit unit[COLUMN_KINDS];
};

struct sheet {
    struct layout layout;
    struct line_place first_row;
    char header[LINE_MAX_UTF8_BYTES + 1]; /* to know it again, where files were joined */
    enum decimal_mark decimal_mark;
    enum date_order date_order;
    enum time_form time_form;
    bool rows_begin_with_digit;

    struct footer footer;
    struct local_clock clock;
    bool has_warned_of_clock;
    double slot, last_index, index_step; /* for TIME_BY_RATE */
    double midnight_s;                   /* for TIME_OF_DAY */
};

bool sheet_open(struct rows *rows, struct error *error);

/* Fills in the layout, the header and first_row. */
bool sheet_find_header(struct rows *rows, struct sheet *sheet, struct error *error);
/* Makes the cells of one column those of another, or of COLUMN_IGNORED. */
void sheet_rename(struct rows *rows, struct layout *layout, enum column from, enum column to);
/* Empty, only separators, or a comment. */
bool sheet_line_is_blank(const char *line);
/* Gives each column's cell, "" if it has none, and returns how many cells the line has. */
size_t sheet_split(const struct layout *layout, char *line, const char *cells[COLUMN_KINDS]);
/* Splits the next line that is not blank, for a survey. False when there is none. */
bool sheet_peek(struct rows *rows, const struct sheet *sheet, const char *cells[COLUMN_KINDS]);

bool sheet_survey(struct rows *rows, struct sheet *sheet, struct error *error);
bool sheet_survey_time(struct rows *rows, struct sheet *sheet, struct error *error);
/* A row's time from its cells, on the file's own clock unless `is_local` comes back false. */
bool sheet_parse_time(const struct sheet *sheet, const char *date, const char *time, double *time_s,
                      bool *is_local, struct error *error);
