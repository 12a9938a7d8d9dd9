#include "chips/mcp3202.h"

/* The start bit comes last in the first byte, so that the result ends with the third. */
#define START 0x01
#define SINGLE_ENDED 0x80
#define CHANNEL_1 0x40
#define HIGH_BIT_FIRST 0x20
/* In the answer's second byte. The three bits above these are not driven. */
#define NULL_BIT 0x10
#define HIGH_BITS 0x0f

bool mcp3202_convert(const struct spi_device *device, int channel, int *counts, struct error *error)
{
    uint8_t bytes[] = {START, SINGLE_ENDED | (channel ? CHANNEL_1 : 0) | HIGH_BIT_FIRST, 0};

    if (!spi_exchange(device, bytes, sizeof bytes, error))
        return false;
    *counts = (bytes[1] & HIGH_BITS) << 8 | bytes[2];
    return !(bytes[1] & NULL_BIT) ||
           error_set(error, "the MCP3202 does not answer as it should. Check its power, and the "
                            "CS, CLK, DIN and DOUT wires");
}
