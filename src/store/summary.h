/* What a database holds, read without changing it, and beside a running daemon too. */
#pragma once

#include <jansson.h>

/* A JSON object with the same keys every time. If the file cannot be read, `detail` says why. */
json_t *store_summary(const char *path);
