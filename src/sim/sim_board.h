/* A board whose chips are register-level models on a synthetic wearer. */
#pragma once

#include "base/error.h"
#include "bus/board.h"
#include "chips/sensors.h"

struct sim_settings {
    double pulse_bpm;
};

/* Puts a model wherever `sensors` has a chip. Free it with board_free(). */
struct board *sim_board_new(const struct sim_settings *settings,
                            const struct sensor_settings sensors[SENSOR_COUNT],
                            struct timeline *timeline, struct error *error);
