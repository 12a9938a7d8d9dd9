/* The machine that the chips hang on: Linux's devices, or the simulator's. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "os/timeline.h"

/*
 * How long a transfer may wait on a stuck bus. The kernel's usual second would overflow the FIFOs
 * on the other buses; the longest transfer here takes 18 ms.
 */
#define BOARD_I2C_TIMEOUT_MS 100

struct board;

/* As in the kernel, failure is a negative errno. */
struct board_operations {
    /* Returns a handle for the chip at that address, whether or not one answers there. */
    int (*i2c_open)(struct board *board, const char *bus, int address);
    void (*i2c_close)(struct board *board, int handle);
    /* Writes the register's number, then reads after a repeated start. */
    int (*i2c_read)(struct board *board, int handle, int address, uint8_t reg, uint8_t *bytes,
                    size_t size);
    int (*i2c_write)(struct board *board, int handle, uint8_t reg, uint8_t value);
    void (*free)(struct board *board);
};

struct board {
    const struct board_operations *operations;
    struct timeline *timeline;
    unsigned timeouts; /* transfers that have waited that long; it wraps */
};

/* The timeline must outlive the board. */
struct board *board_linux_new(struct timeline *timeline);
void board_free(struct board *board);

double board_now_s(const struct board *board);
