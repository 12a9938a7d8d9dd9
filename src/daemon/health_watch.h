/* Notices changes in the sensors' health, logs them, and raises their events. */
#pragma once

#include "daemon/delivery.h"
#include "daemon/flap_gate.h"
#include "os/trouble_log.h"

/* Ready when zeroed. */
struct health_watch {
    struct sensing_health last;
    struct flap_gate gates[SENSOR_COUNT];
    struct trouble_log logs[SENSOR_COUNT];
    struct trouble_log bedside_log;
    double next_report_s;
};

/* Posts `health` if something changed, or the last report is getting old. */
void health_watch_update(struct health_watch *watch, const struct sensing_health *health,
                         double now_s, struct delivery *delivery);
