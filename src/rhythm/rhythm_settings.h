/* Each member is described in its row of config/keys_rhythm.c. */
#pragma once

#include <stdbool.h>

struct rhythm_settings {
    int method;
    bool wear_mask;
};
