/* The machine that the chips hang on: Linux's devices, or the simulator's. */
#pragma once

#include "os/timeline.h"

struct board;

/* The timeline must outlive the board. */
struct board *board_linux_new(struct timeline *timeline);
void board_free(struct board *board);
