/* Finds a sheet's header, under whatever titles and other tables come first. */
#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "formats/sheet.h"

/* Actiware's statistics and markers for a year fit in this. */
#define LATEST_HEADER_LINE 5000
#define LATEST_HEADER_BYTE (1 << 20)
#define BLANKS " \t,;|\""

/* The least likely to be part of a cell come first. */
static const char separators[] = "\t;|, ";

struct candidate {
    struct layout layout;
    struct line_place place, after;
    int known, signals, numbers; /* counts of its cells */
    struct error fault;          /* to report if it does prove to be the header */
};

bool sheet_line_is_blank(const char *line)
{
    return *line == '#' || !line[strspn(line, BLANKS)];
}

size_t sheet_split(const struct layout *layout, char *line, const char *cells[COLUMN_KINDS])
{
    size_t count = 0;

    for (int column = 0; column < COLUMN_KINDS; column++)
        cells[column] = "";
    for (char *cell; (cell = cell_next(&line, layout->separator)); count++) {
        if (count < layout->count && layout->column[count] != COLUMN_IGNORED)
            cells[layout->column[count]] = cell;
    }
    return count;
}

bool sheet_peek(struct rows *rows, const struct sheet *sheet, const char *cells[COLUMN_KINDS])
{
    char *line;

    while ((line = lookahead_peek(&rows->lines)) && sheet_line_is_blank(line))
        continue;
    return line && sheet_split(&sheet->layout, line, cells) > 0;
}

static void find_last_used(struct layout *layout)
{
    layout->least_count = layout->count;
    while (layout->least_count > 0 && layout->column[layout->least_count - 1] == COLUMN_IGNORED)
        layout->least_count--;
}

void sheet_rename(struct rows *rows, struct layout *layout, enum column from, enum column to)
{
    for (size_t i = 0; i < layout->count; i++) {
        if (layout->column[i] == from)
            layout->column[i] = to;
    }
    find_last_used(layout);
    if (to != COLUMN_IGNORED)
        rows->has[to] = rows->has[from];
    rows->has[from] = false;
}

static bool is_signal(enum column column)
{
    return (column >= 0 && column < COLUMN_SECONDS) || column == COLUMN_ACTIVITY;
}

static void name_columns(struct candidate *candidate, char *names, char separator)
{
    struct layout *layout = &candidate->layout;
    int ranks[COLUMN_KINDS];
    enum column *owners[COLUMN_KINDS] = {0};
    double number;

    *candidate = (struct candidate){.layout.separator = separator};
    for (char *name; layout->count < SHEET_MAX_COLUMNS && (name = cell_next(&names, separator));) {
        struct heading heading = heading_parse(name);
        enum column column = heading.column;
        enum column *slot = &layout->column[layout->count++];

        *slot = COLUMN_IGNORED;
        candidate->numbers += cell_number(name, DECIMAL_POINT, &number) == CELL_NUMBER;
        if (column == COLUMN_IGNORED || (owners[column] && ranks[column] < heading.rank))
            continue;
        if (owners[column] && ranks[column] == heading.rank) {
            if (is_signal(column))
                error_set(&candidate->fault,
                          "two columns are named '%.40s'; name the columns "
                          "with --columns",
                          name);
            continue;
        }
        if (owners[column])
            *owners[column] = COLUMN_IGNORED;
        candidate->known += !owners[column];
        candidate->signals += !owners[column] && is_signal(column);
        *slot = column;
        owners[column] = slot;
        ranks[column] = heading.rank;
        column_unit(column, heading.unit, &layout->unit[column], &candidate->fault);
    }
    if (names)
        error_set(&candidate->fault, "there are more than %d columns", SHEET_MAX_COLUMNS);
}

/* The reading of a line as a header that knows most of its names. */
static bool read_as_header(const char *line, char *copy, struct candidate *best)
{
    struct candidate candidate;
    bool has_tried_whole = false;

    best->known = best->signals = 0;
    for (const char *separator = separators; *separator; separator++) {
        bool is_whole = !strchr(line, *separator);

        /* Spaces part cells only where nothing else does. */
        if ((is_whole && has_tried_whole) || (*separator == ' ' && strpbrk(line, "\t;|,")))
            continue;
        has_tried_whole |= is_whole;
        name_columns(&candidate, memcpy(copy, line, strlen(line) + 1), *separator);
        if (candidate.signals && candidate.numbers < candidate.known &&
            candidate.known > best->known)
            *best = candidate;
    }
    return best->signals > 0;
}

/* One bad cell among good ones is a damaged row, which is reported when it is read. */
static bool is_row(const struct layout *layout, const char *line, char *copy, bool is_strict)
{
    const char *cells[COLUMN_KINDS];
    int good = 0, bad = 0;
    struct stamp stamp;
    double number;

    if (sheet_split(layout, memcpy(copy, line, strlen(line) + 1), cells) < layout->least_count)
        return false;
    for (int column = 0; column < COLUMN_KINDS; column++) {
        enum cell_content content = cell_number(cells[column], DECIMAL_POINT, &number);

        if (content == CELL_NUMBER || (column >= COLUMN_DATE && stamp_parse(cells[column], &stamp)))
            good++;
        else if (content == CELL_TEXT && (column < COLUMN_WORN || column >= COLUMN_DATE))
            bad++;
    }
    return good > 0 && (is_strict ? bad == 0 : good >= bad);
}

/* Some programs put the units in a row of their own. */
static bool take_units(struct candidate *header, const char *line, char *copy)
{
    struct layout layout = header->layout;
    const char *cells[COLUMN_KINDS];
    struct error ignored;
    struct unit unit;
    bool has_units = false;

    sheet_split(&layout, memcpy(copy, line, strlen(line) + 1), cells);
    for (int column = 0; column < COLUMN_KINDS; column++) {
        if (column_unit(column, cells[column], &unit, &ignored) && unit.is_stated) {
            header->layout.unit[column] = unit;
            has_units = true;
        }
    }
    return has_units;
}

static char *peek_line(struct lookahead *lines, struct line_place *before)
{
    *before = lines->place;
    if (before->number >= LATEST_HEADER_LINE || before->offset >= LATEST_HEADER_BYTE)
        return NULL;
    return lookahead_peek(lines);
}

/* The header is the last line with known names before the first row that fits them. */
static bool find_named_rows(struct lookahead *lines, struct sheet *sheet, struct candidate *header)
{
    struct candidate next;
    struct line_place before;
    char *copy = sheet->header;

    for (const char *line; (line = peek_line(lines, &before));) {
        /* numpy writes its header as a comment. */
        bool is_comment = *line == '#';

        if (!is_comment && sheet_line_is_blank(line))
            continue;
        if (header->signals && !is_comment && is_row(&header->layout, line, copy, false)) {
            sheet->first_row = header->after;
            return true;
        }
        bool is_below = header->signals && before.number == header->after.number;
        bool has_units = is_below && take_units(header, line, copy);

        if (!has_units && read_as_header(line + is_comment, copy, &next) &&
            (!is_comment || next.known >= header->known)) {
            *header = next;
            header->place = before;
            header->after = lines->place;
            find_last_used(&header->layout);
        } else if (has_units || (is_below && !strpbrk(line, "0123456789"))) {
            header->after = lines->place; /* units, a rule, or more words about the columns */
        }
    }
    return false;
}

static bool find_given_rows(struct rows *rows, struct sheet *sheet, struct candidate *given)
{
    struct layout *layout = &given->layout;

    layout->ignores_extra_cells = true;
    find_last_used(layout);
    for (const char *line; (line = peek_line(&rows->lines, &sheet->first_row));) {
        /* Last comes the line as one cell. */
        for (const char *separator = "\t;|, \n"; *separator && *line != '#'; separator++) {
            if ((*separator != '\n' && !strchr(line, *separator)) ||
                (*separator == ',' && rows->options.decimal_mark == DECIMAL_COMMA))
                continue;
            layout->separator = *separator;
            if (is_row(layout, line, sheet->header, true))
                return true;
        }
    }
    return false;
}

static bool explain_no_rows(const struct rows *rows, const struct candidate *header,
                            struct error *error)
{
    if (rows->lines.has_failed) {
        *error = rows->lines.failure;
        return false;
    }
    if (rows->lines.place.number == 0)
        return error_set(error, "%s: it is empty", rows->name);
    if (rows->options.columns)
        return error_set(error, "%s: no row fits the columns given with --columns", rows->name);
    if (header->signals)
        return error_set(error, "%s:%ld: it has no rows that fit this header", rows->name,
                         header->place.number + 1);
    return error_set(error,
                     "%s:1: no header names a known column; give the names with --columns, such "
                     "as time,red,ir or time,ax,ay,az or time,zcm,position_x,temp",
                     rows->name);
}

/* A name that is not known would silently drop a column. */
static bool check_given_names(const char *columns, char *copy, struct error *error)
{
    char *names = copy;

    snprintf(copy, LINE_MAX_BYTES, "%s", columns);
    for (char *name; (name = cell_next(&names, ','));) {
        if (heading_parse(name).column != COLUMN_IGNORED)
            continue;
        for (int column = 0; strlen(name) > 2 && column < COLUMN_KINDS; column++) {
            if (strlen(column_name(column)) > 2 && text_distance(name, column_name(column)) == 1)
                return error_set(error, "--columns: '%s' is not known; is it %s? Use - to skip one",
                                 name, column_name(column));
        }
    }
    return true;
}

bool sheet_find_header(struct rows *rows, struct sheet *sheet, struct error *error)
{
    const char *columns = rows->options.columns;
    struct candidate header = {0};

    if (columns) {
        if (!check_given_names(columns, sheet->header, error))
            return false;
        snprintf(sheet->header, LINE_MAX_BYTES, "%s", columns);
        name_columns(&header, sheet->header, ',');
        if (!header.signals)
            return error_set(error, "--columns names no signal, such as red, ir, ax or zcm");
        if (*header.fault.text)
            return error_set(error, "--columns: %s", header.fault.text);
    }
    if (!(columns ? find_given_rows(rows, sheet, &header)
                  : find_named_rows(&rows->lines, sheet, &header)))
        return explain_no_rows(rows, &header, error);
    if (*header.fault.text)
        return error_set(error, "%s:%ld: %s", rows->name, header.place.number + 1,
                         header.fault.text);
    rows->lines.place = header.place;
    snprintf(sheet->header, sizeof sheet->header, "%s",
             columns ? "" : lookahead_peek(&rows->lines));
    sheet->layout = header.layout;
    for (size_t i = 0; i < header.layout.count; i++) {
        if (header.layout.column[i] != COLUMN_IGNORED)
            rows->has[header.layout.column[i]] = true;
    }
    return true;
}
