#include "daemon/health_watch.h"

#include <string.h>

#include "os/log.h"

#define REPORT_PERIOD_S 10

/* Returns whether it raised one. */
static bool raise_event(struct health_watch *watch, enum sensor_id sensor,
                        const struct sensor_health *health, double now_s, struct delivery *delivery)
{
    const char *name = sensor_names[sensor];
    struct event event;

    if (health->condition == CONDITION_STARTING)
        return false;
    switch (flap_gate_update(&watch->gates[sensor], health->condition == CONDITION_FAULT, now_s)) {
    case FLAP_FAULT:
        log_error("%s: %s", name, health->detail);
        error_set(&watch->logs[sensor].logged, "%s: %s", name, health->detail);
        event = event_of(EVENT_SENSOR_FAULT, name, health->detail);
        break;
    case FLAP_RECOVERED:
        if (health->condition == CONDITION_OK)
            log_info("%s: reading the %s", name, health->chip);
        trouble_log_clear(&watch->logs[sensor]);
        event = event_of(EVENT_SENSOR_RECOVERED, name,
                         health->condition == CONDITION_OK ? NULL : "no longer fitted");
        break;
    default:
        return false;
    }
    delivery_post_event(delivery, &event);
    return true;
}

static void log_change(struct health_watch *watch, enum sensor_id sensor,
                       const struct sensor_health *health)
{
    struct error trouble;

    if (*health->detail) {
        error_set(&trouble, "%s: %s", sensor_names[sensor], health->detail);
        trouble_log_report(&watch->logs[sensor], &trouble);
    } else if (health->condition == CONDITION_OK && !watch->gates[sensor].fault_stands) {
        bool had_trouble = trouble_log_clear(&watch->logs[sensor]);

        if (had_trouble || watch->last.sensors[sensor].condition != CONDITION_OK)
            log_info("%s: reading the %s", sensor_names[sensor], health->chip);
    }
}

/* Returns whether it changed. */
static bool watch_bedside(struct health_watch *watch, const struct sensor_health *bedside)
{
    struct error trouble;

    if (strcmp(bedside->detail, watch->last.bedside.detail) == 0)
        return bedside->condition != watch->last.bedside.condition;
    error_set(&trouble, "bedside: %s", bedside->detail);
    if (*bedside->detail)
        trouble_log_report(&watch->bedside_log, &trouble);
    else if (trouble_log_clear(&watch->bedside_log))
        log_info("bedside: working again");
    return true;
}

void health_watch_update(struct health_watch *watch, const struct sensing_health *health,
                         double now_s, struct delivery *delivery)
{
    bool is_due = now_s >= watch->next_report_s || health->clock.doubt != watch->last.clock.doubt ||
                  health->clock.steps != watch->last.clock.steps;

    for (int sensor = 0; sensor < SENSOR_COUNT; sensor++) {
        const struct sensor_health *now = &health->sensors[sensor];
        const struct sensor_health *last = &watch->last.sensors[sensor];
        bool has_changed =
            now->condition != last->condition || strcmp(now->detail, last->detail) != 0;

        if (!raise_event(watch, sensor, now, now_s, delivery) && has_changed)
            log_change(watch, sensor, now);
        is_due |= has_changed;
    }
    is_due |= watch_bedside(watch, &health->bedside);
    watch->last = *health;
    if (!is_due)
        return;
    watch->next_report_s = now_s + REPORT_PERIOD_S;
    delivery_post_health(delivery, health);
}
