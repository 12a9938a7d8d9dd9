/* The cells of a line, and the numbers in them. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum decimal_mark {
    DECIMAL_UNKNOWN,
    DECIMAL_POINT,
    DECIMAL_COMMA,
};

enum cell_content {
    CELL_NUMBER,
    CELL_MISSING,   /* empty, NaN, NA and the like */
    CELL_AMBIGUOUS, /* 1,234 while the decimal mark is unknown */
    CELL_TEXT,
};

/*
 * Cuts the next cell off the line, without its quotes and spaces; NULL after the last. With a
 * space as the separator, a run of them counts as one.
 */
char *cell_next(char **line, char separator);
/* The number is NAN unless the cell holds one. `mark` only settles 1,234 and 1.234. */
enum cell_content cell_number(const char *cell, enum decimal_mark mark, double *number);
/* The decimal mark that a number's own spelling proves, if any. */
enum decimal_mark cell_decimal_mark(const char *cell);

static inline bool cell_is_digit(char letter)
{
    return letter >= '0' && letter <= '9';
}

/* The fast way through -123.45, as nearly all cells are. Returns its end, or NULL. */
static inline char *cell_scan_plain(char *text, char point, double *number)
{
    static const double powers[] = {1,   1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    const long most_exact_digits = 15;
    bool is_negative = *text == '-';
    char *first = text + is_negative;
    char *at = first;
    uint64_t digits = 0;
    long decimals = 0;

    for (; cell_is_digit(*at); at++)
        digits = digits * 10 + (uint64_t)(*at - '0');
    long whole = at - first;

    if (*at == point) {
        for (at++; cell_is_digit(*at); at++, decimals++)
            digits = digits * 10 + (uint64_t)(*at - '0');
    }
    if (whole == 0 || whole + decimals > most_exact_digits)
        return NULL;
    double size = (double)(int64_t)digits;

    if (decimals)
        size /= powers[decimals];
    *number = is_negative ? -size : size;
    return at;
}
