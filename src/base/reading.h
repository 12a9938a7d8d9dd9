/* A reading is a value with its source and confidence, or no value with a reason. */
#pragma once

#include <stdbool.h>

/* Zero is "no sensor", so that a cleared reading never passes for a value. */
enum reason {
    REASON_NO_SENSOR,    /* nothing that could measure this has given a sample */
    REASON_NO_DATA,      /* its samples have stopped */
    REASON_SENSOR_FAULT, /* its samples cannot be right */
    REASON_SETTLING,     /* too little signal yet, after a start or a gap */
    REASON_NO_FINGER,
    REASON_LOOSE,
    REASON_CLIPPED,
    REASON_NOISY,
    REASON_NO_PULSE, /* steady light with no beat in it */
    REASON_MOTION,
    REASON_NEEDS_RED_AND_IR,
    REASON_SWAPPED_LEDS,
    REASON_BELOW_RANGE,
    REASON_OUT_OF_RANGE,
    REASON_LOW_RATE,  /* the samples come too slowly for this method */
    REASON_NO_BREATH, /* no steady breathing can be found */
    REASON_NOT_WORN,
    REASON_NOT_UPRIGHT,
    REASON_NOT_LYING,
    REASON_NONE, /* there is a value */
};

enum reading_source {
    SOURCE_NONE,
    SOURCE_OPTICAL,
    SOURCE_OPTICAL_MOTION, /* light, with the movement cancelled */
    SOURCE_CHEST,
    SOURCE_CHEST2,
    SOURCE_WRIST,
    SOURCE_THERMOMETER,
    READING_SOURCES,
};

struct reading {
    enum reason reason;
    enum reading_source source;
    double value;      /* only with REASON_NONE */
    double confidence; /* 0 to 1 */
};

/* A value that stands for a moment after its method fails. Ready when zeroed. */
struct held {
    struct reading reading;
    double since_s;
};

struct reading reading_of(double value, enum reading_source source, double confidence);
struct reading reading_absent(enum reason reason);
bool reading_has_value(const struct reading *reading);
double reading_value_or_nan(const struct reading *reading);
/* The fresh reading; or, if its failure may pass by itself, the last value for up to `hold_s`. */
struct reading reading_hold(struct held *held, struct reading fresh, bool may_pass, double hold_s,
                            double now_s);
/* For a value that is an index in `words`; NULL if there is none. */
const char *reading_word(const struct reading *reading, const char *const *words);

/* The names in payloads and tables; NULL for REASON_NONE and SOURCE_NONE. */
const char *reason_name(enum reason reason);
const char *reading_source_name(enum reading_source source);
