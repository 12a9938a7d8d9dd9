#include "config/table.h"

const struct setting_topic posture_topic = {0};
