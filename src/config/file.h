/* The settings file's syntax. */
#pragma once

#include "config/settings.h"

/* Applies the file on top of what `settings` holds. */
bool settings_read_file(struct settings *settings, const char *path, struct error *error);
