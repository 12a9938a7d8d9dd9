/* The topics under vitalsd/ID/, and how each is published. */
#pragma once

#include <stdbool.h>

#define TOPIC_PATH_SIZE 128
#define STATUS_ONLINE "online"
#define STATUS_OFFLINE "offline"

enum topic_id {
    TOPIC_STATUS,
    TOPIC_STATE,
    TOPIC_MINUTE,
    TOPIC_EVENT,
    TOPIC_HEALTH,
    TOPIC_COUNT,
};

struct topic {
    const char *name;
    int qos;
    bool retained;
};

extern const struct topic topics[TOPIC_COUNT];

/* Returns `path`. */
const char *topic_path(enum topic_id topic, const char *gateway_id, char path[TOPIC_PATH_SIZE]);
