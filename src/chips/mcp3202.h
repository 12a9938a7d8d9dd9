/* MCP3202: a 12-bit converter with two inputs, on SPI. */
#pragma once

#include "bus/spi.h"

#define MCP3202_FULL_SCALE 4095
/* The most that it takes at 2.7 V. */
#define MCP3202_CLOCK_HZ 900000

/* One conversion of an input against ground. */
bool mcp3202_convert(const struct spi_device *device, int channel, int *counts,
                     struct error *error);
