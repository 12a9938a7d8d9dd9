/* What the user says about a file, for whatever the file itself leaves open. */
#pragma once

#include <stdbool.h>

#include "base/sample.h"
#include "formats/cell.h"
#include "formats/stamp.h"

struct monitor_settings;

/* All zero leaves everything to the file. */
struct recording_options {
    enum site site; /* says which accelerometer ax, ay and az are */
    bool lacks_site;
    double rate_hz;      /* if above 0, rows are evenly spaced and `time` is ignored */
    const char *columns; /* "a,b,..." in place of the header's names; may be NULL */
    enum date_order date_order;
    enum decimal_mark decimal_mark;
    bool has_start;
    double start_unix_s; /* of the first row, in place of what the file says */
    /* For making minutes of raw samples; with NULL they are refused. */
    const struct monitor_settings *monitor;
};
