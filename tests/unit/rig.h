/* The real drivers on simulated chips and a virtual timeline, with a note of all that they give. */
#pragma once

#include "config/settings.h"

struct trace {
    uint64_t count, gaps, clipped, gain_changes;
    struct sample last;
    /* Between neighbours with no gap between them, since the last rig_forget(). */
    double shortest_step_s, longest_step_s;
    double largest_jump; /* of the second channel, as a share; changes of gain too */
};

struct rig {
    struct settings settings;
    struct timeline timeline;
    struct board *board;
    struct sensors *sensors;
    struct trace traces[SENSOR_COUNT];
    struct sensor_health health[SENSOR_COUNT];
    int health_changes[SENSOR_COUNT]; /* of condition or detail: each would be a line in the log */
};

/* The default settings, with the four usual sensors. Change them before rig_start(). */
void rig_init(struct rig *rig);
/* Applies SECTION.KEY=VALUE, several with spaces between, as loading the settings does. */
bool rig_set(struct rig *rig, const char *overrides, struct error *error);
/* Builds the board alone. Returns false if the script, given as its text, is refused. */
bool rig_build(struct rig *rig, const char *script, struct error *error);
void rig_start(struct rig *rig, const char *script);
void rig_run_until(struct rig *rig, double time_s);
/* Time passes with no poll. */
void rig_stall(struct rig *rig, double seconds);
void rig_forget(struct rig *rig);
/* What is in one of a chip's registers. */
int rig_peek(struct rig *rig, enum sensor_id sensor, uint8_t reg);
void rig_free(struct rig *rig);
