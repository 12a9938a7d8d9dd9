#include "config/table.h"

const struct setting_topic chest_topic = {0};
