/* What the files of the Linux board share. */
#pragma once

#include "bus/board.h"

#define LINUX_MAX_LINES 16

struct linux_board {
    struct board board;                          /* first, so that one pointer is both */
    struct line_request *lines[LINUX_MAX_LINES]; /* by handle */
};

int linux_gpio_open(struct board *board, const char *label, int number, enum gpio_use use);
void linux_gpio_close(struct board *board, int handle);
int linux_gpio_get(struct board *board, int handle);
int linux_gpio_set(struct board *board, int handle, bool is_high);
int linux_gpio_edges(struct board *board, int handle, struct gpio_edge *edges, size_t capacity);
int linux_gpio_descriptor(struct board *board, int handle);
