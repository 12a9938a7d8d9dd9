#include "formats/cell.h"

#include <math.h>
#include <string.h>

#include "base/text.h"

#define NUMBER_SIZE 64
#define GROUP_DIGITS 3
#define DIGITS "0123456789"
#define MINUS_SIGN "\xe2\x88\x92"

/* Moves the text over its opening quote, and returns what follows the closing one. */
static char *unquote(char *cell)
{
    char *from = cell + 1;

    for (; *from && (*from != '"' || from[1] == '"'); from++) {
        from += *from == '"';
        *cell++ = *from;
    }
    *cell = '\0';
    return from + (*from == '"');
}

char *cell_next(char **line, char separator)
{
    char *cell = *line;

    if (!cell)
        return NULL;
    while (*cell == ' ')
        cell++;
    *line = strchr(*cell == '"' ? unquote(cell) : cell, separator);
    if (*line)
        *(*line)++ = '\0';
    return text_trim(cell);
}

static bool is_missing(const char *cell)
{
    static const char *const words[] = {"",     "nan", "-nan", "na", "n/a", "#n/a", "<na>", "null",
                                        "none", "\\n", "-",    "--", "–",   "—",    ".",    NULL};

    return text_find(words, cell) >= 0;
}

/* The length of a mark that can only part thousands. */
static size_t group_mark_length(const char *text)
{
    static const char *const marks[] = {" ", "'", "\xc2\xa0", "\xe2\x80\xaf", "\xe2\x80\x99"};

    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        size_t length = strlen(marks[i]);

        if (strncmp(text, marks[i], length) == 0 && strspn(text + length, DIGITS) == GROUP_DIGITS)
            return length;
    }
    return 0;
}

/* Whether the mark could part thousands: after 1 to 999, and before three digits. */
static bool could_group(const char *cell, const char *mark)
{
    const char *first = cell + strcspn(cell, DIGITS);
    const char *after = mark + 1 + GROUP_DIGITS;

    return first < mark && mark - first <= GROUP_DIGITS && *first != '0' &&
           strspn(mark + 1, DIGITS) == GROUP_DIGITS && *after != 'e' && *after != 'E';
}

enum decimal_mark cell_decimal_mark(const char *cell)
{
    const char *point = strrchr(cell, '.');
    const char *comma = strrchr(cell, ',');

    if (point && comma)
        return point > comma ? DECIMAL_POINT : DECIMAL_COMMA;
    if (!point && !comma)
        return DECIMAL_UNKNOWN;
    const char *mark = point ? point : comma;

    if (strchr(cell, *mark) != mark)
        return point ? DECIMAL_COMMA : DECIMAL_POINT;
    if (could_group(cell, mark))
        return DECIMAL_UNKNOWN;
    return point ? DECIMAL_POINT : DECIMAL_COMMA;
}

/* Copies the number as C spells it. */
static bool respell(const char *cell, enum decimal_mark mark, char plain[NUMBER_SIZE])
{
    char point = mark == DECIMAL_COMMA ? ',' : '.';
    char group = mark == DECIMAL_COMMA ? '.' : ',';
    size_t length = 0;

    if (strncmp(cell, MINUS_SIGN, strlen(MINUS_SIGN)) == 0) {
        plain[length++] = '-';
        cell += strlen(MINUS_SIGN);
    }
    while (*cell && length + 1 < NUMBER_SIZE) {
        bool follows_digit = length > 0 && cell_is_digit(plain[length - 1]);
        size_t skipped = cell_is_digit(*cell) ? 0 : group_mark_length(cell);

        if (*cell == group && strspn(cell + 1, DIGITS) == GROUP_DIGITS)
            skipped = 1;
        if (skipped && follows_digit) {
            cell += skipped;
        } else if (*cell == group) {
            return false;
        } else {
            plain[length++] = (char)(*cell == point ? '.' : *cell);
            cell++;
        }
    }
    plain[length] = '\0';
    return !*cell;
}

enum cell_content cell_number(const char *cell, enum decimal_mark mark, double *number)
{
    enum decimal_mark own = cell_decimal_mark(cell);
    char plain[NUMBER_SIZE];
    double read;

    *number = NAN;
    if (!cell_is_digit(*cell) && is_missing(cell))
        return CELL_MISSING;
    if (!respell(cell, own ? own : mark, plain) || !text_to_number(plain, &read))
        return CELL_TEXT;
    if (!own && !mark && strchr(cell, ','))
        return CELL_AMBIGUOUS;
    *number = read;
    return CELL_NUMBER;
}
