/* The settings of both programs. */
#pragma once

#include <stddef.h>

#include "base/error.h"
#include "chips/sensors.h"
#include "monitor/alarm_rules.h"
#include "monitor/monitor.h"
#include "mqtt/mqtt_settings.h"
#include "rhythm/rhythm_settings.h"
#include "sim/sim_board.h"
#include "store/store.h"

#define SETTINGS_DEFAULT_PATH "/etc/vitalsd/vitalsd.conf"
#define SETTINGS_MAX_OVERRIDES 128

struct settings {
    struct gateway_settings gateway;
    struct sensor_settings sensors[SENSOR_COUNT];
    struct bedside_settings bedside;
    struct monitor_settings monitor;
    struct alarm_settings alarms;
    struct rhythm_settings rhythm;
    struct store_settings store;
    struct mqtt_settings mqtt;
    struct sim_settings simulation;
};

/* What the command line said. */
struct settings_request {
    const char *path;                              /* NULL: start from the defaults alone */
    const char *overrides[SETTINGS_MAX_OVERRIDES]; /* SECTION.KEY=VALUE */
    size_t override_count;
    bool fit_usual_sensors; /* if no sensor has a section: for a simulation */
};

struct setting_section;

bool settings_request_override(struct settings_request *request, const char *override,
                               struct error *error);

void settings_defaults(struct settings *settings);
bool settings_load(struct settings *settings, const struct settings_request *request,
                   struct error *error);
/* Does what the section's header does in a file. */
const struct setting_section *settings_add_section(struct settings *settings, const char *name,
                                                   struct error *error);
bool settings_have_sensors(const struct settings *settings);
