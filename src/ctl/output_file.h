/* A page, a picture or an export that is written whole, or not at all. */
#pragma once

#include <stdio.h>

#include "base/error.h"

/* The input may be "-". */
bool output_file_is_input(const char *output, const char *input);
/* Fails if the path holds a database. Opening checks this too. */
bool output_file_spares_database(const char *path, struct error *error);
FILE *output_file_open(const char *path, struct error *error);
/* Leaves a device or a link alone. */
void output_file_remove(const char *path);
/* After a failed write it removes the file, which would open and pass for a whole one. */
bool output_file_close(FILE *file, const char *path, struct error *error);
