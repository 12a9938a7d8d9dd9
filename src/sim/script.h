/* Timed changes to a simulation: a text file of lines "SECONDS KEY VALUE". */
#pragma once

#include "base/error.h"
#include "sim/model.h"

#define SCRIPT_MAX_CUES 100000

enum chip_change {
    CHANGE_NOTHING,
    CHANGE_FAULT,
    CHANGE_OFFSET,
    CHANGE_GAIN,
};

struct cue {
    double time_s;
    struct scene scene; /* all of it, from then on */
    enum chip_change change;
    enum sensor_id sensor;
    enum fault fault;
    float numbers[AXES]; /* the offset or the gain */
};

struct script {
    struct cue *cues; /* in order of time */
    size_t count, capacity;
};

/* On failure the script is empty. */
bool script_load(struct script *script, const char *path, const struct scene *start,
                 const struct sensor_settings sensors[SENSOR_COUNT], struct error *error);
void script_free(struct script *script);
