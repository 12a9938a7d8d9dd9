/* Messages on standard error, with priorities that the journal understands. */
#pragma once

#include <stdbool.h>

#include "base/macros.h"

void log_error(const char *format, ...) PRINTF_LIKE(1, 2);
void log_warning(const char *format, ...) PRINTF_LIKE(1, 2);
void log_info(const char *format, ...) PRINTF_LIKE(1, 2);

/*
 * From here on a thread writes the lines, so that a full pipe blocks no caller. Lines that do not
 * fit its buffer are dropped and counted.
 */
bool log_start_writer(void);
/* Gives the writer a moment to finish. The process should exit next. */
void log_flush(void);
