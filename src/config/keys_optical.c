#include "config/table.h"

const struct setting_topic optical_topic = {0};
