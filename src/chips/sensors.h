/* The fitted sensors: sets them up, empties them, times their samples, and recovers them. */
#pragma once

#include "base/health.h"
#include "base/sample.h"
#include "bus/board.h"
#include "chips/sensor_settings.h"

/* A third of what the FIFOs hold. */
#define SENSORS_POLL_PERIOD_S 0.1

struct sensors;

/* Fails only for want of memory: a chip that is absent is a fault, and is tried again. */
struct sensors *sensors_new(const struct sensor_settings settings[SENSOR_COUNT],
                            struct board *board);
/* Shuts the chips down. */
void sensors_free(struct sensors *sensors);

/* Call every SENSORS_POLL_PERIOD_S. Sample times are on the board's timeline. */
void sensors_poll(struct sensors *sensors, const struct sample_sink *sink);
/* Ask before each wait. If it becomes readable, poll at once. Negative: there is none just now. */
int sensors_interrupt_fd(const struct sensors *sensors);
void sensors_health(const struct sensors *sensors, struct sensor_health health[SENSOR_COUNT]);
