/*
 * Timed samples in, readings out. It has no I/O, clock or global, and allocates only in
 * monitor_new(). The daemon, a replay, `vitalsctl analyse` and the tests all run this.
 */
#pragma once

#include <stdbool.h>

#include "base/sample.h"
#include "monitor/event.h"
#include "monitor/minute.h"
#include "monitor/monitor_settings.h"
#include "monitor/vitals.h"

struct monitor;

struct monitor *monitor_new(const struct monitor_settings *settings);
void monitor_free(struct monitor *monitor);
/* For new settings in mid-run: takes over the part minute, a fall and the time since a turn. */
void monitor_inherit(struct monitor *next, const struct monitor *old);
/* The last run ended with the wearer down after a fall. */
void monitor_resume_fall(struct monitor *monitor);

/* Each sensor's samples come in order; one sensor may run some 0.3 s ahead of another. */
void monitor_push(struct monitor *monitor, const struct sample *sample);
/* A sink that does just that. */
struct sample_sink monitor_sink(struct monitor *monitor);
/* Overrides the setting. */
void monitor_choose_activity(struct monitor *monitor, enum activity activity);
/* While a sensor is at fault its samples are ignored, and its readings say so. */
void monitor_set_fault(struct monitor *monitor, enum sensor_id sensor, bool is_at_fault);
bool monitor_second_has_samples(const struct monitor *monitor);
/* Call once a second, after pushing the samples up to `now_s`. */
void monitor_end_second(struct monitor *monitor, double now_s, struct vitals *vitals);
/* Those behind that second's optical pulse; NULL if it has none from beats. */
const struct beats *monitor_beats(const struct monitor *monitor);
/* Takes the next event of the second just ended, but for its time. */
bool monitor_next_event(struct monitor *monitor, struct event *event);
/*
 * Fills in the row, but for its time, from the seconds since the last call. Returns false if no
 * sensor gave a sample in them.
 */
bool monitor_end_minute(struct monitor *monitor, struct minute *minute);
