/* LEDs and the buzzer stay as they are when a program is killed. */
#pragma once

#include "chips/bedside.h"
#include "chips/sensor_settings.h"

/* Switches off all that it can reach. The error is of the last thing that it could not. */
bool lights_out(const struct sensor_settings *optical, const struct bedside_settings *bedside,
                struct board *board, struct error *error);
