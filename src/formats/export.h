/* Minutes and events, written out for other programs. */
#pragma once

#include "formats/spool.h"

enum export_format {
    EXPORT_CSV,
    EXPORT_JSON_LINES,
    EXPORT_JSON,
    EXPORT_AWD,
    EXPORT_EDF,
};

extern const char *const export_format_names[]; /* ends in NULL */

/* Every minute of a span, whether or not the spool has it. */
struct minute_grid {
    struct spool *spool;
    int64_t first_unix_s, count;
    int64_t given, taken; /* of the grid's minutes, and of the spool's */
    struct minute ahead;
};

/* The span is the spool's range, or where that is open, as far as its minutes go. */
bool minute_grid_start(struct minute_grid *grid, struct spool *spool, struct error *error);
/* Call it `count` times. A minute that was not recorded has no values, and 0 seconds. */
bool minute_grid_next(struct minute_grid *grid, struct minute *minute, struct error *error);

/* `name` is the gateway's, for the formats that have a header. */
bool export_minutes(struct minute_grid *grid, enum export_format format, const char *name,
                    FILE *file, struct error *error);
/* As CSV, JSON or JSON Lines. */
bool export_events(struct spool *spool, enum export_format format, FILE *file, struct error *error);
bool export_awd(struct minute_grid *grid, const char *name, FILE *file, struct error *error);
bool export_edf(struct minute_grid *grid, const char *name, FILE *file, struct error *error);
