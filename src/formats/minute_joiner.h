/* Joins the parts of each minute: short epochs, or the rows from before and after a restart. */
#pragma once

#include "formats/columns.h"
#include "formats/minute_file.h"

#define MINUTE_NUMBERS (COLUMN_SECONDS - COLUMN_TEMP)

/* Set `sink`, and the rest to zero. */
struct minute_joiner {
    const struct minute_file_sink *sink;
    /* The parts' ZCM is not yet checked for covering enough of the minute. */
    bool joins_epochs;
    int parts;
    struct minute longest; /* of the parts: it gives the words */
    double longest_s, total_s;
    double sum[MINUTE_NUMBERS], covered_s[MINUTE_NUMBERS];
};

/* The field for a column from COLUMN_TEMP to COLUMN_WORN. */
double *minute_number(struct minute *minute, enum column column);
/* Sets the field for COLUMN_POSTURE to COLUMN_PULSE_SOURCE, to a copy that lasts for ever. */
void minute_set_word(struct minute *minute, enum column column, const char *word);

/* The parts' times are whole minutes, and never fall. ZCM is a rate: counts a minute. */
bool minute_joiner_add(struct minute_joiner *joiner, const struct minute *part, double seconds,
                       struct error *error);
bool minute_joiner_finish(struct minute_joiner *joiner, struct error *error);
