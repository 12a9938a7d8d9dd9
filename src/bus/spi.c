#include "bus/spi.h"

#include <errno.h>
#include <string.h>

bool spi_is_bus(const char *bus)
{
    return strstr(bus, "spidev") != NULL;
}

static bool explain_open(int cause, struct error *error)
{
    switch (cause) {
    case ENOENT:
    case ENODEV:
        return error_set(error, "there is no such bus. Switch SPI on (dtparam=spi=on in "
                                "config.txt), or correct `bus`");
    case EACCES:
    case EPERM:
        return error_set(error, "no permission to use the bus. Add this user to the group spi");
    case ENOTTY:
    case EISDIR:
        return error_set(error, "this is not an SPI bus. Set `bus` to one of /dev/spidev*");
    case EINVAL:
        return error_set(error, "this bus does not have the chip's SPI mode. Use /dev/spidev0.*");
    default:
        return error_set(error, "cannot open the bus: %s", strerror(cause));
    }
}

bool spi_open(struct spi_device *device, struct board *board, const char *bus,
              struct spi_format format, struct error *error)
{
    int handle = board->operations->spi_open(board, bus, format);

    *device = (struct spi_device){.board = board, .is_open = handle >= 0, .handle = handle};
    return device->is_open || explain_open(-handle, error);
}

void spi_close(struct spi_device *device)
{
    if (device->is_open)
        device->board->operations->bus_close(device->board, device->handle);
    device->is_open = false;
}

bool spi_exchange(const struct spi_device *device, uint8_t *bytes, size_t size, struct error *error)
{
    struct board *board = device->board;
    int result = board->operations->spi_exchange(board, device->handle, bytes, size);

    return result >= 0 || error_set(error, "a transfer failed: %s", strerror(-result));
}
