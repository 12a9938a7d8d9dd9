/* One self-contained HTML page for a clinician. docs/report.md describes it. */
#pragma once

#include <stdio.h>

#include "formats/report/event_digest.h"
#include "rhythm/rhythm.h"

struct report {
    const struct rhythm *rhythm; /* with at least one day */
    const struct event_digest *events;
    enum origin origin;
    const char *title;  /* may be NULL */
    const char *source; /* the file's name */
    /* Its steps are shown, and the detailed weeks hold it. NULL: the latest with an I<O. */
    const struct rhythm_day *day;
};

void report_write(FILE *file, const struct report *report);
