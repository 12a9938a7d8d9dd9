#pragma once

#include <string.h>

/*
 * For two parts of the settings. They are zeroed before they are filled in, padding too, so the
 * same file gives the same bytes.
 */
#define SAME_BYTES(a, b) same_bytes(&(a), &(b), sizeof(a))

static inline int same_bytes(const void *a, const void *b, size_t size)
{
    return memcmp(a, b, size) == 0;
}
