#include "base/text.h"

#include <ctype.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define NO_BREAK_SPACE "\xc2\xa0"
#define LONGEST_COMPARED_WORD 64

char *text_trim(char *text)
{
    for (;;) {
        if (isspace((unsigned char)*text))
            text++;
        else if (strncmp(text, NO_BREAK_SPACE, 2) == 0)
            text += 2;
        else
            break;
    }
    size_t length = strlen(text);

    for (;;) {
        if (length >= 1 && isspace((unsigned char)text[length - 1]))
            length--;
        else if (length >= 2 && strncmp(text + length - 2, NO_BREAK_SPACE, 2) == 0)
            length -= 2;
        else
            break;
    }
    text[length] = '\0';
    return text;
}

void text_append(char *buffer, size_t size, const char *format, ...)
{
    size_t length = strlen(buffer);
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(buffer + length, size - length, format, arguments);
    va_end(arguments);
}

void text_append_list(char *buffer, size_t size, const char *const *words)
{
    for (size_t i = 0; words[i]; i++)
        text_append(buffer, size, "%s%s", i == 0 ? "" : words[i + 1] ? ", " : " or ", words[i]);
}

int text_find(const char *const *words, const char *word)
{
    for (int i = 0; words[i]; i++) {
        if (strcasecmp(words[i], word) == 0)
            return i;
    }
    return -1;
}

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

size_t text_distance(const char *from, const char *to)
{
    size_t row[LONGEST_COMPARED_WORD + 1];
    size_t length = strnlen(to, LONGEST_COMPARED_WORD);

    for (size_t j = 0; j <= length; j++)
        row[j] = j;
    for (; *from; from++) {
        size_t diagonal = row[0]++;

        for (size_t j = 1; j <= length; j++) {
            bool differs = tolower((unsigned char)*from) != tolower((unsigned char)to[j - 1]);
            size_t best = smaller(diagonal + differs, smaller(row[j], row[j - 1]) + 1);

            diagonal = row[j];
            row[j] = best;
        }
    }
    return row[length];
}

bool text_to_number(const char *text, double *number)
{
    char *end;

    *number = strtod(text, &end);
    return end != text && !*end && isfinite(*number) && !strpbrk(text, "xX");
}
