#include "base/health.h"

const char *sensor_condition_name(enum sensor_condition condition)
{
    static const char *const names[] = {
        [CONDITION_NOT_FITTED] = "not_fitted",
        [CONDITION_STARTING] = "starting",
        [CONDITION_OK] = "ok",
        [CONDITION_FAULT] = "fault",
    };

    return names[condition];
}
