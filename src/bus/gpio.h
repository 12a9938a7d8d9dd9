/* One GPIO line. Errors name the line and say what to check. */
#pragma once

#include "base/error.h"
#include "bus/board.h"

#define GPIO_LABEL_SIZE 32
#define GPIO_NO_LINE (-1)
/* As many as the kernel keeps for a line. */
#define GPIO_MAX_EDGES 16

struct gpio_line {
    struct board *board;
    int number;
    enum gpio_use use;
    bool is_open;
    int handle;
};

/* An empty label stands for the header of any Raspberry Pi. An output starts low. */
bool gpio_open(struct gpio_line *line, struct board *board, const char *label, int number,
               enum gpio_use use, struct error *error);
/* Drives an output low first. Harmless on a line that is not open. */
void gpio_close(struct gpio_line *line);

bool gpio_get(const struct gpio_line *line, bool *is_high, struct error *error);
bool gpio_set(const struct gpio_line *line, bool is_high, struct error *error);
/* Those since the last call, oldest first. Never waits. */
bool gpio_edges(const struct gpio_line *line, struct gpio_edge edges[GPIO_MAX_EDGES], size_t *count,
                struct error *error);
/* Readable while edges wait; negative if there is nothing to wait on. */
int gpio_descriptor(const struct gpio_line *line);
