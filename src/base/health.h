/* Each sensor's condition, as its source reports it. */
#pragma once

#include <stdint.h>

#define SENSOR_CHIP_NAME_SIZE 16
#define SENSOR_DETAIL_SIZE 320

enum sensor_condition {
    CONDITION_NOT_FITTED,
    CONDITION_STARTING,
    CONDITION_OK,
    CONDITION_FAULT,
};

struct sensor_health {
    enum sensor_condition condition;
    char chip[SENSOR_CHIP_NAME_SIZE];
    char detail[SENSOR_DETAIL_SIZE]; /* what is wrong and what to check; empty when all is well */
    double rate_hz;                  /* as measured; NAN until known */
    uint64_t samples;
    uint64_t lost_samples;
    uint64_t errors; /* failed transfers and corrupt reads */
};

const char *sensor_condition_name(enum sensor_condition condition);
