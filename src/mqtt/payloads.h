/* The JSON of each topic. The caller frees the text, which is NULL if memory ran out. */
#pragma once

#include "base/health.h"
#include "monitor/vitals.h"
#include "mqtt/mqtt_settings.h"
#include "store/minutes.h"

char *payload_of_state(const struct mqtt_client *client, int64_t unix_s,
                       const struct vitals *vitals);
char *payload_of_row(const struct stored_row *row);
char *payload_of_health(const struct mqtt_client *client, int64_t unix_s,
                        const struct sensor_health sensors[SENSOR_COUNT],
                        const struct store_health *store);
