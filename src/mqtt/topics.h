/* The topics under vitalsd/ID/ and Home Assistant's prefix, and how each is published. */
#pragma once

#include <stdbool.h>

#include "mqtt/mqtt_settings.h"

#define TOPIC_PATH_SIZE 160
#define STATUS_ONLINE "online"
#define STATUS_OFFLINE "offline"

enum topic_id {
    TOPIC_STATUS,
    TOPIC_STATE,
    TOPIC_MINUTE,
    TOPIC_EVENT,
    TOPIC_HEALTH,
    TOPIC_ALARMS,
    TOPIC_RHYTHM,
    TOPIC_HISTORY,
    TOPIC_SET_ACKNOWLEDGE,
    TOPIC_SET_ACTIVITY,
    TOPIC_DISCOVERY,
    TOPIC_BIRTH,
    TOPIC_COUNT,
};

struct topic {
    const char *name;
    int qos;
    bool retained;
    bool is_heard; /* subscribed to, and never published */
};

extern const struct topic topics[TOPIC_COUNT];

/* Returns `path`. */
const char *topic_path(enum topic_id topic, const struct mqtt_client *client,
                       char path[TOPIC_PATH_SIZE]);
