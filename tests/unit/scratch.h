/* Files for tests to read. */
#pragma once

#include <stddef.h>

/* A path that holds these bytes until the test's process ends. The next call reuses the text. */
const char *scratch_bytes(const void *bytes, size_t size);
const char *scratch_file(const char *text);

#define ck_assert_contains(text, part) \
    ck_assert_msg(strstr(text, part), "'%s' is not in '%s'", part, text)
