/* One chip on an SPI bus. Errors say what to check; the caller adds the chip and its place. */
#pragma once

#include "base/error.h"
#include "bus/board.h"

struct spi_device {
    struct board *board;
    bool is_open;
    int handle;
};

/* Whether a `bus` setting names an SPI device, such as /dev/spidev0.0. */
bool spi_is_bus(const char *bus);

bool spi_open(struct spi_device *device, struct board *board, const char *bus,
              struct spi_format format, struct error *error);
/* Harmless on a device that is not open. */
void spi_close(struct spi_device *device);
/* Selects the chip once. What comes back takes the place of what was sent. */
bool spi_exchange(const struct spi_device *device, uint8_t *bytes, size_t size,
                  struct error *error);
