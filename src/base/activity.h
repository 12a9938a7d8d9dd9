/* What the wearer is doing. */
#pragma once

enum activity {
    ACTIVITY_REST,
    ACTIVITY_WALK,
    ACTIVITY_RUN,
    ACTIVITY_CYCLE,
    ACTIVITY_AUTO, /* only as a choice: go by what is measured */
};

#define ACTIVITY_KINDS ACTIVITY_AUTO

extern const char *const activity_names[]; /* by the enum; ends in NULL */
