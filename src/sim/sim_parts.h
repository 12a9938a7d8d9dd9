/* What the files of the simulated board share. */
#pragma once

#include "sim/model.h"
#include "sim/script.h"
#include "sim/sim_board.h"
#include "sim/sim_lines.h"

struct sim_board {
    struct board board; /* first, so that one pointer is both */
    struct wearer wearer;
    struct model models[SENSOR_COUNT]; /* no type: not fitted */
    struct script script;
    size_t next_cue;
    uint64_t bus_bits;
    struct bedside_settings bedside;
    struct sim_line lines[SIM_LINES]; /* a handle is a line's number */
    double rewound_to_s;              /* INFINITY: not rewound */
    struct noise scheduler;
};

/* Plays the script up to now, and returns that time. */
double sim_catch_up(struct sim_board *sim);
/* Models run only when they are looked at. */
struct model *sim_model_now(struct sim_board *sim, enum sensor_id sensor);
/* Puts its line where the chip's pin is. */
void sim_follow_interrupt(struct sim_board *sim, enum sensor_id sensor);
/* Moves the buttons to where the scene has them. */
void sim_press_buttons(struct sim_board *sim, double time_s);

int sim_spi_open(struct board *board, const char *bus, struct spi_format format);
int sim_spi_exchange(struct board *board, int handle, uint8_t *bytes, size_t size);
void sim_sleep_until(struct board *board, double time_s);
double sim_moment_s(const struct board *board);

int sim_gpio_open(struct board *board, const char *label, int number, enum gpio_use use);
void sim_gpio_close(struct board *board, int handle);
int sim_gpio_get(struct board *board, int handle);
int sim_gpio_set(struct board *board, int handle, bool is_high);
int sim_gpio_edges(struct board *board, int handle, struct gpio_edge *edges, size_t capacity);
int sim_gpio_descriptor(struct board *board, int handle);
