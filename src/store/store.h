/* The SQLite database. */
#pragma once

#include <limits.h>

struct store_settings {
    char path[PATH_MAX];
};
