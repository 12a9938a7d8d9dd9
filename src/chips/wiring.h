/* Whether the chips and lines can be wired as the settings have them. */
#pragma once

#include "chips/bedside.h"
#include "chips/sensor_settings.h"

bool wiring_check(const struct sensor_settings sensors[SENSOR_COUNT],
                  const struct bedside_settings *bedside, struct error *error);
