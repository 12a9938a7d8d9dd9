#include "formats/awd.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "formats/local_clock.h"

#define LATEST_DATE_LINE 10
#define LINES_AFTER_CODE 3 /* age, serial and sex, which may be empty */
#define LONGEST_CODE 60
#define LARGEST_COUNT 1e9

struct awd_header {
    struct stamp start;
    double epoch_s;
    enum origin origin;
};

struct awd {
    double start_unix_s;
    long long count;
    struct footer footer;
};

/* A spreadsheet pads and quotes the lines. */
static char *bare(char *line)
{
    line += strspn(line, " \t\"");
    size_t length = strlen(line);

    while (length > 0 && strchr(" \t\",;", line[length - 1]))
        line[--length] = '\0';
    return line;
}

static const char *peek_filled(struct lookahead *lines)
{
    char *line;

    while ((line = lookahead_peek(lines)) && lines->place.number < 3 * LATEST_DATE_LINE) {
        line = bare(line);
        if (*line)
            return line;
    }
    return "";
}

static double epoch_of(const char *code)
{
    static const char *const short_codes[] = {"81", "C1", "C2", NULL};
    static const double short_epochs_s[] = {2, 5, 10};
    int index = text_find(short_codes, code);
    double quarters;

    if (index >= 0)
        return short_epochs_s[index];
    return text_to_number(code, &quarters) && quarters >= 1 && quarters <= LONGEST_CODE
               ? round(quarters) * AWD_CODE_UNIT_S
               : 0;
}

/* An export of ours that is not a wearer's ends its name in "-replay" or "-simulation". */
static void note_origin(const char *line, struct awd_header *header)
{
    int origin =
        strstr(line, "vitalsd-") == line ? text_find(origin_names, strrchr(line, '-') + 1) : -1;

    if (origin > ORIGIN_SENSORS)
        header->origin = (enum origin)origin;
}

/* Leaves the lines at the first count. */
static bool read_header(struct lookahead *lines, struct awd_header *header)
{
    struct stamp clock;

    do {
        if (lines->place.number >= LATEST_DATE_LINE)
            return false;
        const char *line = peek_filled(lines);

        if (!*line)
            return false;
        note_origin(line, header);
        /* A bare number could pass for 20110222. */
        if (!stamp_parse(line, &header->start) || !line[strspn(line, "0123456789")])
            header->start.has_date = false;
    } while (!header->start.has_date);
    long date_line = lines->place.number;

    if (header->start.has_clock || !stamp_parse(peek_filled(lines), &clock) || clock.has_date)
        return false;
    /* Two, if every line is followed by an empty one. */
    long spacing = lines->place.number - date_line;

    header->start.clock_s = clock.clock_s;
    header->epoch_s = epoch_of(peek_filled(lines));
    for (long i = 0; i < LINES_AFTER_CODE * spacing; i++)
        lookahead_peek(lines);
    return header->epoch_s > 0;
}

bool awd_is_next(struct lookahead *lines)
{
    struct awd_header header;
    bool is_awd = read_header(lines, &header);

    lines->place = (struct line_place){0};
    return is_awd;
}

/* "224", "224 M" or "224 , 0.00 M". */
static bool parse_count(struct rows *rows, char *line, struct error *error)
{
    double *count = &rows->value[COLUMN_ZCM];
    char *rest = line + strcspn(line, " \t,;\"M");

    rows->value[COLUMN_MARKER] = strpbrk(rest, "Mm") != NULL;
    if (rest[strspn(rest, " \t,;\".0123456789Mm")])
        return error_set(error, "'%.40s' is not a count", line);
    *rest = '\0';
    if (!*line || cell_number(line, DECIMAL_POINT, count) == CELL_TEXT || *count > LARGEST_COUNT)
        return error_set(error, "'%.40s' is not a count", line);
    if (*count < 0)
        *count = NAN;
    return true;
}

static enum read_result next_count(struct rows *rows, struct error *error)
{
    struct awd *awd = rows->format;
    enum read_result result;
    char *line;

    while ((result = lookahead_next(&rows->lines, &line, error)) == READ_MORE) {
        line = bare(line);
        if (!*line)
            continue;
        if (parse_count(rows, line, error))
            break;
        if (!footer_add(&awd->footer, rows, cell_is_digit(*line), error))
            return READ_FAILED;
    }
    rows->time_s = awd->start_unix_s + (double)awd->count++ * rows->epoch_s;
    return footer_judge(&awd->footer, result, error);
}

static bool find_start(const struct rows *rows, const struct stamp *start, double *local_s,
                       struct error *error)
{
    double day_first_s, month_first_s;

    if (rows->options.date_order)
        return stamp_seconds(start, rows->options.date_order, local_s) ||
               error_set(error, "its start is no date in the order given with --date-order");
    bool day_first = stamp_seconds(start, ORDER_DMY, &day_first_s);
    bool month_first = stamp_seconds(start, ORDER_MDY, &month_first_s);

    if (!day_first && !month_first)
        return error_set(error, "its start is no date");
    if (day_first && month_first && day_first_s != month_first_s)
        return error_set(error, "its start could have the day or the month first; "
                                "say which with --date-order dmy or mdy");
    *local_s = day_first ? day_first_s : month_first_s;
    return true;
}

bool awd_open(struct rows *rows, struct error *error)
{
    struct awd_header header = {0};
    struct awd *awd = calloc(1, sizeof *awd);
    double local_s = 0;

    rows->format = awd;
    if (!awd)
        return error_set(error, "out of memory");
    read_header(&rows->lines, &header);
    if (!find_start(rows, &header.start, &local_s, error))
        return error_prefix(error, "%s", rows->name);
    awd->start_unix_s = local_clock_to_unix(&(struct local_clock){0}, local_s);
    rows->content = ROWS_OF_EPOCHS;
    rows->has[COLUMN_ZCM] = rows->has[COLUMN_MARKER] = true;
    rows->word[COLUMN_ORIGIN - COLUMN_FIRST_WORD] = origin_names[header.origin];
    rows->has_dates = true;
    rows->epoch_s = header.epoch_s;
    rows->next = next_count;
    return true;
}
