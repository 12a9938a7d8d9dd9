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

struct spi_format {
    int mode; /* 0 to 3: the clock's polarity and phase */
    int clock_hz;
};

/* Inputs are pulled up. */
enum gpio_use {
    GPIO_OUTPUT,
    GPIO_FALLING_EDGES,
    GPIO_BOTH_EDGES,
};

struct gpio_edge {
    double time_s; /* on the board's timeline */
    bool is_high;  /* after it */
};

/* As in the kernel, failure is a negative errno. */
struct board_operations {
    /* Returns a handle for the chip at that address, whether or not one answers there. */
    int (*i2c_open)(struct board *board, const char *bus, int address);
    /* Writes the register's number, then reads after a repeated start. */
    int (*i2c_read)(struct board *board, int handle, int address, uint8_t reg, uint8_t *bytes,
                    size_t size);
    int (*i2c_write)(struct board *board, int handle, uint8_t reg, uint8_t value);
    /* High byte first. */
    int (*i2c_write_word)(struct board *board, int handle, uint8_t reg, uint16_t word);
    int (*spi_open)(struct board *board, const char *bus, struct spi_format format);
    int (*spi_exchange)(struct board *board, int handle, uint8_t *bytes, size_t size);
    /* For a handle of either bus. */
    void (*bus_close)(struct board *board, int handle);

    /* Returns a handle. ENODEV: no chip has that label; EINVAL: it has no such line. */
    int (*gpio_open)(struct board *board, const char *label, int number, enum gpio_use use);
    void (*gpio_close)(struct board *board, int handle);
    int (*gpio_get)(struct board *board, int handle);
    int (*gpio_set)(struct board *board, int handle, bool is_high);
    /* Returns how many there were, without waiting. */
    int (*gpio_edges)(struct board *board, int handle, struct gpio_edge *edges, size_t capacity);
    int (*gpio_descriptor)(struct board *board, int handle);

    /* For work that is timed more finely than the polls; see can_rewind. */
    void (*sleep_until)(struct board *board, double time_s);
    double (*moment_s)(const struct board *board);

    void (*free)(struct board *board);
};

struct board {
    const struct board_operations *operations;
    struct timeline *timeline;
    unsigned timeouts; /* transfers that have waited that long; it wraps */
    /*
     * Finely timed work then needs no thread: sleep_until() a time gone by puts the board at that
     * moment, and sleep_until() INFINITY back in the present.
     */
    bool can_rewind;
};

/* The timeline must outlive the board. */
struct board *board_linux_new(struct timeline *timeline);
void board_free(struct board *board);

double board_now_s(const struct board *board);
