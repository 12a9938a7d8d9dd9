#include "mqtt/topics.h"

#include <stdio.h>

const struct topic topics[TOPIC_COUNT] = {
    [TOPIC_STATUS] = {"status", .qos = 1, .retained = true},
    /* Not retained: an old value must never pass for a live one. */
    [TOPIC_STATE] = {"state", .qos = 0},
    [TOPIC_MINUTE] = {"minute", .qos = 1},
    [TOPIC_EVENT] = {"event", .qos = 1},
    [TOPIC_HEALTH] = {"health", .qos = 1, .retained = true},
    [TOPIC_ALARMS] = {"alarms", .qos = 1, .retained = true},
    [TOPIC_RHYTHM] = {"rhythm", .qos = 1, .retained = true},
    [TOPIC_HISTORY] = {"history", .qos = 1, .retained = true},
    [TOPIC_SET_ACKNOWLEDGE] = {"set/acknowledge", .qos = 1, .is_heard = true},
    [TOPIC_SET_ACTIVITY] = {"set/activity", .qos = 1, .is_heard = true},
    [TOPIC_DISCOVERY] = {"config", .qos = 1, .retained = true},
    [TOPIC_BIRTH] = {"status", .qos = 1, .is_heard = true},
};

const char *topic_path(enum topic_id topic, const struct mqtt_client *client,
                       char path[TOPIC_PATH_SIZE])
{
    const char *prefix = client->settings.discovery_prefix, *name = topics[topic].name;

    if (topic == TOPIC_DISCOVERY)
        snprintf(path, TOPIC_PATH_SIZE, "%s/device/%s/%s", prefix, client->gateway.id, name);
    else if (topic == TOPIC_BIRTH)
        snprintf(path, TOPIC_PATH_SIZE, "%s/%s", prefix, name);
    else
        snprintf(path, TOPIC_PATH_SIZE, "vitalsd/%s/%s", client->gateway.id, name);
    return path;
}
