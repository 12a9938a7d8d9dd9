/* Which of an EDF file's signals belong to which sensor. */
#pragma once

#include "formats/edf.h"

/* Light, four accelerometers (one by the site), the field and the temperature. */
#define EDF_GROUPS 7

struct edf_channel {
    const struct edf_signal *signal, *fine; /* NULL: there is none */
    struct unit unit;
};

/* The columns of one sensor, which share their slots. */
struct edf_group {
    enum column first;
    int width;
    size_t slots; /* 0: the file does not have this sensor */
    const struct edf_signal *timing;
    struct edf_channel channels[LIGHT_CHANNELS];
};

/* Goes by the labels, or by --columns, and fills in `rows->has`. */
bool edf_find_groups(struct rows *rows, const struct edf_header *header,
                     struct edf_group groups[EDF_GROUPS], struct error *error);
/* NULL if the file has no signal of that label, which comes in two parts. */
const struct edf_signal *edf_signal_named(const struct edf_header *header, const char *name,
                                          const char *suffix);
