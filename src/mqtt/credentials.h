/* The password and the TLS files. They are read for each connection, so they can be renewed. */
#pragma once

#include "base/error.h"
#include "mqtt/mqtt_settings.h"

struct mosquitto;

/* Whether the files can be read. An error never quotes what they hold. */
bool credentials_check(const struct mqtt_settings *settings, struct error *error);
bool credentials_apply(const struct mqtt_settings *settings, struct mosquitto *mosquitto,
                       struct error *error);
