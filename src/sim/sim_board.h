/* A board whose chips are register-level models on a synthetic wearer. */
#pragma once

#include "base/error.h"
#include "bus/board.h"
#include "chips/bedside.h"
#include "chips/sensors.h"
#include "sim/scene.h"

#define SIM_SCRIPT_PATH_SIZE 512

struct sim_settings {
    struct scene scene;
    int seed;
    int magnetometer; /* an index in sim_magnetometers: the chip that is really there */
    char script[SIM_SCRIPT_PATH_SIZE]; /* a path, or empty */
    struct bedside_settings bedside;   /* a copy: where the buttons are wired */
};

extern const char *const sim_magnetometers[]; /* ends in NULL */

/* Puts a model wherever `sensors` has a chip. Free it with board_free(). */
struct board *sim_board_new(const struct sim_settings *settings,
                            const struct sensor_settings sensors[SENSOR_COUNT],
                            struct timeline *timeline, struct error *error);

/* Whether sim_board_new() would take the script. True if there is none. */
bool sim_check_script(const struct sim_settings *settings,
                      const struct sensor_settings sensors[SENSOR_COUNT], struct error *error);

/* What an instrument on the bench would show; only for a board from sim_board_new(). */
bool sim_board_is_sampling(const struct board *board, enum sensor_id sensor);
bool sim_board_line_is_high(const struct board *board, int number);
/* A hand on the bench: presses the help or the activity button, or lets it go. */
void sim_board_toggle_button(struct board *board, bool is_help);
/* How long all transfers so far would have taken at 100 kHz. */
double sim_board_bus_time_s(const struct board *board);
