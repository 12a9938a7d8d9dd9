#pragma once

#include <stdbool.h>

#define GATEWAY_ID_SIZE 65
#define GATEWAY_NAME_SIZE 129

struct gateway_settings {
    char id[GATEWAY_ID_SIZE];
    char name[GATEWAY_NAME_SIZE];
};

struct mqtt_settings {
    bool enabled; /* its section is there */
};
