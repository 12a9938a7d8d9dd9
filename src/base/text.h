/* Small jobs on strings. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/macros.h"

/* Drops spaces at both ends, in place, no-break spaces too. */
char *text_trim(char *text);
/* Appends to the string in a buffer of `size` bytes, cutting it short if need be. */
void text_append(char *buffer, size_t size, const char *format, ...) PRINTF_LIKE(3, 4);
/* Appends "a, b or c" from a list that ends in NULL. */
void text_append_list(char *buffer, size_t size, const char *const *words);
/* The index in a list that ends in NULL, in any letter case; -1 if it is not there. */
int text_find(const char *const *words, const char *word);
/* How many letters must change, go or come to turn one word into the other. */
size_t text_distance(const char *from, const char *to);
/* A finite decimal number and nothing else. */
bool text_to_number(const char *text, double *number);
