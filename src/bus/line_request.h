/* A line held through libgpiod, whose versions 1 and 2 each have a file. Failure is -errno. */
#pragma once

#include "bus/board.h"

#define LINE_CONSUMER "vitalsd"

struct line_request;

/* Copies the label of the chip at that path. */
int line_chip_label(const char *path, char *label, size_t size);

int line_request_open(const char *path, int number, enum gpio_use use,
                      struct line_request **request);
void line_request_close(struct line_request *request);
int line_request_get(struct line_request *request);
int line_request_set(struct line_request *request, bool is_high);
int line_request_descriptor(struct line_request *request);
/* Returns how many it read. Their times are the kernel's own stamps. */
int line_request_edges(struct line_request *request, struct gpio_edge *edges, size_t capacity);
