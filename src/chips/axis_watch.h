/* Tells a three-axis chip that is broken from a wearer who moves, or does not. */
#pragma once

#include "chips/driver.h"

/* Half a second of samples. */
struct axis_block {
    int count, clipped;
    float lowest[AXES], highest[AXES], sum[AXES];
};

/* It outlives a new set-up of the chip, which has to prove itself before it is believed again. */
struct axis_watch {
    const struct driver *driver;
    struct axis_block block;
    /* Blocks in a row. */
    int flat_blocks[AXES], impossible_blocks;
    bool is_in_doubt; /* its samples are not to be given out */
};

void axis_watch_init(struct axis_watch *watch, const struct driver *driver);
/* The chip was set up anew. */
void axis_watch_restart(struct axis_watch *watch);
/* Returns false if the chip is broken. `axes` is for naming the axis as the chip's marking does. */
bool axis_watch_check(struct axis_watch *watch, const struct batch *batch, const struct axes *axes,
                      struct error *error);
