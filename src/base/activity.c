#include "base/activity.h"

#include <stddef.h>

const char *const activity_names[] = {"rest", "walk", "run", "cycle", "auto", NULL};
