#include "config/table.h"

const struct setting_topic delivery_topic = {0};
