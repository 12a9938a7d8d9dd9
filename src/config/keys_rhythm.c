#include "config/table.h"

const struct setting_topic rhythm_topic = {0};
