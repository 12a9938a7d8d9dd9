/* A failure in words for the user. Functions that take one return false or NULL and fill it in. */
#pragma once

#include <stdbool.h>

#include "base/macros.h"

#define ERROR_TEXT_SIZE 512

struct error {
    char text[ERROR_TEXT_SIZE];
};

/* Both return false, so that `return error_set(...)` ends a function. */
bool error_set(struct error *error, const char *format, ...) PRINTF_LIKE(2, 3);
/* Puts the place ("FILE:LINE") and ": " before the cause that is already there. */
bool error_prefix(struct error *error, const char *format, ...) PRINTF_LIKE(2, 3);
