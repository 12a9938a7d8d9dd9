#include "config/table.h"

const struct setting_topic exercise_topic = {0};
