/* New values for some settings: printed, or put into a settings file with all else left as it is.
 */
#pragma once

#include <stdio.h>

#include "base/error.h"

#define PATCH_MOST_LINES 16
#define PATCH_VALUE_SIZE 128

/* Ready when zeroed. */
struct settings_patch {
    size_t count;
    struct patch_line {
        const char *section, *key; /* not owned */
        char value[PATCH_VALUE_SIZE];
    } lines[PATCH_MOST_LINES];
};

void settings_patch_add(struct settings_patch *patch, const char *section, const char *key,
                        const char *format, ...) PRINTF_LIKE(4, 5);
void settings_patch_print(const struct settings_patch *patch, FILE *file);

/* To be asked before the user is put to any trouble. */
bool settings_patch_can_write(const char *path, struct error *error);
/* Replaces the file in one step, if the new one is valid. The old stays, under a name that it logs.
 */
bool settings_patch_write(const struct settings_patch *patch, const char *path,
                          struct error *error);
