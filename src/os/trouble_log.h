/* Logs a trouble that may last or come and go for months, without flooding the log. */
#pragma once

#include <stdbool.h>

#include "base/error.h"

/* Starts as zeros. */
struct trouble_log {
    struct error logged; /* empty when the log's last word is that all is well */
    double paid_until_s;
};

/* Warns, unless the log already says so or has had too many of these lately. */
void trouble_log_report(struct trouble_log *log, const struct error *trouble);
/* Returns whether a warning stood, in which case the caller should log the recovery. */
bool trouble_log_clear(struct trouble_log *log);
