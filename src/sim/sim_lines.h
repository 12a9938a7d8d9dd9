/* The simulated header: its lines' levels, who holds them, and the edges that wait to be read. */
#pragma once

#include "bus/gpio.h"

#define SIM_LINES 28

struct sim_line {
    bool is_held;
    enum gpio_use use;
    bool is_pulled_low;  /* by a button or a chip */
    bool is_driven_high; /* stays as it is when the line is let go, as on a Raspberry Pi */
    double changed_s;    /* when it was last driven to another level */
    size_t edge_count;
    struct gpio_edge edges[GPIO_MAX_EDGES];
};

/* These two return what the board's operations do. */
int sim_line_hold(struct sim_line *line, enum gpio_use use);
int sim_line_take_edges(struct sim_line *line, struct gpio_edge *edges, size_t capacity);

bool sim_line_is_high(const struct sim_line *line);
void sim_line_pull(struct sim_line *line, bool is_low, double time_s);
/* The same through a contact, which bounces. */
void sim_line_press(struct sim_line *line, bool is_down, double time_s);
