#pragma once

#include <limits.h>
#include <stdbool.h>

#define GATEWAY_ID_SIZE 65
#define GATEWAY_NAME_SIZE 129
#define MQTT_HOST_SIZE 256
#define MQTT_USER_SIZE 256
#define DISCOVERY_PREFIX_SIZE 65

struct gateway_settings {
    char id[GATEWAY_ID_SIZE];
    char name[GATEWAY_NAME_SIZE];
};

/* An empty text is not set. */
struct mqtt_settings {
    bool enabled; /* its section is there */
    char host[MQTT_HOST_SIZE];
    int port;
    char user[MQTT_USER_SIZE];
    char password_file[PATH_MAX];
    char ca_file[PATH_MAX]; /* switches TLS on */
    char cert_file[PATH_MAX];
    char key_file[PATH_MAX];
    int keepalive_s;
    double retry_max_s;
    bool discovery;
    char discovery_prefix[DISCOVERY_PREFIX_SIZE];
};

/* Who connects, and to which broker. */
struct mqtt_client {
    struct mqtt_settings settings;
    struct gateway_settings gateway;
    const char *origin; /* one of origin_names */
};
