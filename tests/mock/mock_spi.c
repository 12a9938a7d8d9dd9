/* A /dev/spidevB.C for each sensor that the settings have on one. */
#include "mock.h"

#include <errno.h>
#include <linux/spi/spidev.h>
#include <string.h>

#include "bus/spi.h"

#define SPIDEV_MAJOR 153
/* What a Raspberry Pi starts with: far too fast for these chips. */
#define FIRST_CLOCK_HZ 125000000

static struct spi_format *format_of(UMockdevIoctlClient *client)
{
    struct spi_format *format = g_object_get_data(G_OBJECT(client), "format");

    if (!format) {
        format = g_new(struct spi_format, 1);
        *format = (struct spi_format){.clock_hz = FIRST_CLOCK_HZ};
        g_object_set_data_full(G_OBJECT(client), "format", format, g_free);
    }
    return format;
}

static int exchange(struct board *board, int handle, UMockdevIoctlClient *client)
{
    UMockdevIoctlData *call =
        mock_follow(umockdev_ioctl_client_get_arg(client), 0, sizeof(struct spi_ioc_transfer));
    size_t size = ((struct spi_ioc_transfer *)call->data)->len;
    const uint8_t *out = mock_follow(call, offsetof(struct spi_ioc_transfer, tx_buf), size)->data;
    uint8_t *in = mock_follow(call, offsetof(struct spi_ioc_transfer, rx_buf), size)->data;

    memmove(in, out, size);

    int result = board->operations->spi_exchange(board, handle, in, size);

    return result < 0 ? result : (int)size;
}

static int answer(struct mock *mock, const char *node, UMockdevIoctlClient *client)
{
    struct spi_format *format = format_of(client);
    int handle = mock->board->operations->spi_open(mock->board, node, *format);

    if (handle < 0)
        return handle;
    switch (umockdev_ioctl_client_get_request(client)) {
    case SPI_IOC_WR_MODE:
        format->mode = *(uint8_t *)mock_argument(client, 1) & SPI_MODE_3;
        return 0;
    case SPI_IOC_WR_BITS_PER_WORD:
        return *(uint8_t *)mock_argument(client, 1) == 8 ? 0 : -EINVAL;
    case SPI_IOC_WR_MAX_SPEED_HZ:
        format->clock_hz = (int)*(uint32_t *)mock_argument(client, sizeof(uint32_t));
        return 0;
    case SPI_IOC_MESSAGE(1):
        return exchange(mock->board, handle, client);
    default:
        return -ENOTTY;
    }
}

void mock_spi_add(struct mock *mock)
{
    for (int id = 0; id < SENSOR_COUNT; id++) {
        const struct sensor_settings *sensor = &mock->settings.sensors[id];

        if (sensor->fitted && spi_is_bus(sensor->bus))
            mock_add_device(mock, sensor->bus, "spidev", SPIDEV_MAJOR, id, answer);
    }
}
