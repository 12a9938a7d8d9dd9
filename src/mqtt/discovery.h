/* Home Assistant's discovery: one message that describes the whole device. */
#pragma once

#include "mqtt/mqtt_settings.h"

/* Empty if discovery is off, which removes the device. The caller frees it. NULL: out of memory. */
char *payload_of_discovery(const struct mqtt_client *client);
