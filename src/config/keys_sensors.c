#include "config/table.h"

const struct setting_topic sensor_topic = {0};
