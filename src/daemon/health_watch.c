#include "daemon/health_watch.h"

#include <string.h>

#include "os/log.h"

#define REPORT_PERIOD_S 10

static void log_change(enum sensor_id sensor, const struct sensor_health *health)
{
    if (health->condition == CONDITION_FAULT)
        log_error("%s: %s", sensor_names[sensor], health->detail);
    else if (*health->detail)
        log_warning("%s: %s", sensor_names[sensor], health->detail);
    else if (health->condition == CONDITION_OK)
        log_info("%s: reading the %s", sensor_names[sensor], health->chip);
}

bool health_watch_update(struct health_watch *watch,
                         const struct sensor_health health[SENSOR_COUNT], double now_s)
{
    bool is_due = now_s >= watch->next_report_s;

    for (int sensor = 0; sensor < SENSOR_COUNT; sensor++) {
        struct sensor_health *last = &watch->last[sensor];

        if (health[sensor].condition != last->condition ||
            strcmp(health[sensor].detail, last->detail) != 0) {
            log_change(sensor, &health[sensor]);
            *last = health[sensor];
            is_due = true;
        }
    }
    if (is_due)
        watch->next_report_s = now_s + REPORT_PERIOD_S;
    return is_due;
}
