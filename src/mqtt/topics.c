#include "mqtt/topics.h"

#include <stdio.h>

const struct topic topics[TOPIC_COUNT] = {
    [TOPIC_STATUS] = {"status", .qos = 1, .retained = true},
    /* Not retained: an old value must never pass for a live one. */
    [TOPIC_STATE] = {"state", .qos = 0},
    [TOPIC_MINUTE] = {"minute", .qos = 1},
    [TOPIC_EVENT] = {"event", .qos = 1},
    [TOPIC_HEALTH] = {"health", .qos = 1, .retained = true},
};

const char *topic_path(enum topic_id topic, const char *gateway_id, char path[TOPIC_PATH_SIZE])
{
    snprintf(path, TOPIC_PATH_SIZE, "vitalsd/%s/%s", gateway_id, topics[topic].name);
    return path;
}
