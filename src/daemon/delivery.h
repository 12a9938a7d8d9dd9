/* Takes the sensing thread's output to the store and the broker, off that thread. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/error.h"
#include "base/health.h"
#include "base/sample.h"
#include "config/settings.h"
#include "monitor/minute.h"
#include "monitor/vitals.h"

struct delivery;

/* Whether the password and TLS files can be read. If not, a delivery still stores, and says so. */
bool delivery_check(const struct settings *settings, struct error *error);
/* Opens the store, which may refuse this origin. An absent broker is no failure. */
struct delivery *delivery_start(const struct settings *settings, enum origin origin,
                                struct error *error);
/*
 * Stores what was posted, waits up to `broker_wait_s` for the broker to take the backlog, and
 * frees the delivery. Returns false if a row could not be stored.
 */
bool delivery_stop(struct delivery *delivery, double broker_wait_s);

/* These never block. */
void delivery_post_state(struct delivery *delivery, int64_t unix_s, const struct vitals *vitals);
void delivery_post_minute(struct delivery *delivery, const struct minute *minute);
void delivery_post_health(struct delivery *delivery, int64_t unix_s,
                          const struct sensor_health health[SENSOR_COUNT]);

/*
 * For a source on a virtual timeline, which can wait and so need not lose anything. Blocks until
 * the queue has room, for a fraction of a second at most. Returns whether to go on: it has, or
 * the broker or the store has been stuck for so long that waiting is of no use.
 */
bool delivery_wait_for_room(struct delivery *delivery);
