/* What a column of a file can hold, and the names and units by which it is known. */
#pragma once

#include <stdbool.h>

#include "base/error.h"
#include "base/sample.h"

enum column {
    COLUMN_IGNORED = -1,
    /* Raw samples, in the order of light_channel and axis. */
    COLUMN_LIGHT,
    COLUMN_ACCELERATION = COLUMN_LIGHT + LIGHT_CHANNELS, /* the site says whose */
    COLUMN_CHEST = COLUMN_ACCELERATION + AXES,
    COLUMN_CHEST2 = COLUMN_CHEST + AXES,
    COLUMN_WRIST = COLUMN_CHEST2 + AXES,
    COLUMN_FIELD = COLUMN_WRIST + AXES,
    COLUMN_TEMP = COLUMN_FIELD + AXES, /* in both kinds of file */
    /* Minutes. */
    COLUMN_ZCM,
    COLUMN_POSITION,
    COLUMN_PULSE,
    COLUMN_SPO2,
    COLUMN_BREATHING,
    COLUMN_SPO2_LOWEST,
    COLUMN_SPO2_SECONDS,
    COLUMN_SPO2_LOW_SECONDS,
    COLUMN_SPO2_DIPS,
    COLUMN_STEPS,
    COLUMN_SINCE_TURN,
    COLUMN_HEADING,
    COLUMN_WORN,
    COLUMN_SECONDS,
    COLUMN_MARKER,
    COLUMN_INDEX,
    COLUMN_SAMPLE_FLAGS, /* enum sample_flag. Its presence says that the times are exact */
    /* Words. */
    COLUMN_POSTURE,
    COLUMN_SIDE,
    COLUMN_ACTIVITY,
    COLUMN_PULSE_SOURCE,
    COLUMN_ORIGIN,
    COLUMN_DATE,
    COLUMN_TIME,
    COLUMN_KINDS,
};

#define COLUMN_FIRST_WORD COLUMN_POSTURE
#define COLUMN_UNIT_SIZE 48
#define STANDARD_GRAVITY 9.80665

/* Ours = the file's * scale + shift. */
struct unit {
    double scale, shift;
    bool is_stated;
    bool is_utc;
};

struct heading {
    enum column column;
    int rank; /* of two headings for one column, the lower counts; 0 is our own name */
    char unit[COLUMN_UNIT_SIZE];
};

/* "IR Count", "Temp (°F)", "acc_x_mg": in any letter case, with or without accents. */
struct heading heading_parse(const char *text);
/* The unit may be in brackets, or empty. Fails for one that the column cannot be converted from. */
bool column_unit(enum column column, const char *text, struct unit *unit, struct error *error);
/* Our own name for it. */
const char *column_name(enum column column);
