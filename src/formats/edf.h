/*
 * Raw samples in EDF, EDF+ and BDF. EDFlib is not used for these: it cannot read a pipe or a
 * discontinuous file, and what it writes is not valid until it is closed.
 *
 * EDF has a fixed number of slots a record, while each chip has a clock of its own. So our files
 * have more slots than samples. A slot without a new sample repeats the last one, which is all
 * that other programs need; a sensor's timing signal marks the new ones, with their exact times.
 */
#pragma once

#include "formats/rows.h"

#define EDF_MAGIC "0       "
#define BDF_MAGIC "\377BIOSEMI"
#define EDF_EQUIPMENT "vitalsd"
#define EDF_HEADER_BYTES 256 /* and as many again for each signal */
#define EDF_MOST_SIGNALS 640
#define EDF_NO_VALUE (-32768)
#define EDF_HIGHEST 32767

/* The labels of a sensor's timing signal, and of what 16 bits leave over of a light. */
#define EDF_TIMING_SUFFIX "_timing"
#define EDF_FINE_SUFFIX "_fine"
/* A timing is the sample's flags times this, plus its place in the slot in as many parts. */
#define EDF_SLOT_PARTS 4096

/* The header's first part: where each field starts. */
enum edf_place {
    EDF_AT_RECORDING = 88,
    EDF_AT_DATE = 168,
    EDF_AT_TIME = 176,
    EDF_AT_HEADER_BYTES = 184,
    EDF_AT_KIND = 192,
    EDF_AT_RECORD_COUNT = 236,
    EDF_AT_DURATION = 244,
    EDF_AT_SIGNAL_COUNT = 252,
};

/* Its second part has each of these for all signals in turn. */
enum edf_field {
    EDF_LABEL,
    EDF_TRANSDUCER,
    EDF_UNIT,
    EDF_PHYSICAL_MIN,
    EDF_PHYSICAL_MAX,
    EDF_DIGITAL_MIN,
    EDF_DIGITAL_MAX,
    EDF_FILTER,
    EDF_SLOTS,
    EDF_RESERVED,
    EDF_FIELDS,
};

#define EDF_NUMBER_WIDTH 8
#define EDF_TEXT_SIZE 81
extern const int edf_field_widths[EDF_FIELDS];

struct edf_signal {
    char label[EDF_TEXT_SIZE], unit[EDF_TEXT_SIZE];
    size_t slots, offset; /* in a record; the offset is in bytes */
    double scale, shift;  /* physical = digital * scale + shift; NAN if the header is unsound */
    double physical_max;
};

struct edf_header {
    size_t sample_bytes, record_bytes;
    bool is_discontinuous, is_ours;
    const char *origin;  /* NULL if it does not say */
    double start_unix_s; /* NAN if it has none */
    double record_s;
    double record_count; /* -1 if unknown */
    size_t signal_count;
    struct edf_signal signals[EDF_MOST_SIGNALS];
};

bool edf_is_next(const struct line_reader *reader);
bool edf_read_header(struct line_reader *reader, struct edf_header *header, struct error *error);
bool edf_open(struct rows *rows, struct error *error);
