/* The life of one fitted sensor: set-up, reading, faults and recovery, a step at each turn. */
#pragma once

#include "chips/axis_watch.h"
#include "chips/interrupt.h"
#include "chips/stream.h"

enum stage {
    STAGE_CLOSED,
    STAGE_RESETTING,
    STAGE_RUNNING,
};

struct sensor {
    const struct driver *driver; /* NULL: not fitted */
    struct sensor_settings settings;
    struct chip chip;
    struct stream stream;
    struct axis_watch axis_watch;
    struct interrupt interrupt;

    enum stage stage;
    double due_s, verify_due_s;
    int failures, empty_looks;
    double failed_s;
    bool timed_out; /* at its last turn */

    enum sensor_condition condition;
    struct error fault;      /* the one reported */
    struct error last_fault; /* the one last met */
    int repeats;             /* of that one */
    uint64_t errors;
};

/* The sensor must be zeroed, and must not move afterwards. Fails only for want of memory. */
bool sensor_init(struct sensor *sensor, enum sensor_id id, const struct sensor_settings *settings);
/* Shuts the chip down. Harmless on a sensor that is still zeros. */
void sensor_release(struct sensor *sensor);

bool sensor_is_due(const struct sensor *sensor, double now_s);
void sensor_take_turn(struct sensor *sensor, struct board *board, const struct sample_sink *sink);
void sensor_describe(const struct sensor *sensor, struct sensor_health *health);
