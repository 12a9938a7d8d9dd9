/* Scratch files, in TMPDIR or /tmp, that only their owner can read. */
#pragma once

#include <limits.h>
#include <stdio.h>

#include "base/error.h"

/* Open for reading and writing. The caller unlinks the path. */
FILE *temporary_open(char path[PATH_MAX], struct error *error);
