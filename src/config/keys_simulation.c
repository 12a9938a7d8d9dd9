#include "config/table.h"

const struct setting_topic simulation_topic = {0};
