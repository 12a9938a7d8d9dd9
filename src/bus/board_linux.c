/* The board as Linux offers it: /dev/i2c-N and /dev/spidevB.C. */
#include "bus/board_linux.h"

#include <errno.h>
#include <fcntl.h>
#include <i2c/smbus.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <linux/spi/spidev.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/macros.h"

#define I2C_TIMEOUT_UNIT_MS 10

static int give_up(int fd)
{
    int cause = errno;

    close(fd);
    return -cause;
}

static int linux_i2c_open(struct board *board, const char *bus, int address)
{
    int fd = open(bus, O_RDWR | O_CLOEXEC | O_NOCTTY);

    (void)board;
    if (fd < 0)
        return -errno;
    /* I2C_RDWR would talk past a kernel driver that holds the address; this call tells of one. */
    if (ioctl(fd, I2C_SLAVE, (unsigned long)address) < 0)
        return give_up(fd);
    /* This sets it for the whole adapter. One that refuses can still be used. */
    ioctl(fd, I2C_TIMEOUT, (unsigned long)(BOARD_I2C_TIMEOUT_MS / I2C_TIMEOUT_UNIT_MS));
    return fd;
}

static void linux_bus_close(struct board *board, int fd)
{
    (void)board;
    close(fd);
}

/* One write and one read: the most that every Raspberry Pi's adapter takes in one call. */
static int linux_i2c_read(struct board *board, int fd, int address, uint8_t reg, uint8_t *bytes,
                          size_t size)
{
    struct i2c_msg messages[] = {
        {.addr = address, .len = 1, .buf = &reg},
        {.addr = address, .flags = I2C_M_RD, .len = size, .buf = bytes},
    };
    struct i2c_rdwr_ioctl_data transfer = {.msgs = messages, .nmsgs = COUNT_OF(messages)};

    (void)board;
    memset(bytes, 0, size);
    int done = ioctl(fd, I2C_RDWR, &transfer);

    if (done < 0)
        return -errno;
    return done == (int)COUNT_OF(messages) ? 0 : -EIO;
}

static int linux_i2c_write(struct board *board, int fd, uint8_t reg, uint8_t value)
{
    (void)board;
    return i2c_smbus_write_byte_data(fd, reg, value);
}

/* SMBus sends the low byte first. */
static int linux_i2c_write_word(struct board *board, int fd, uint8_t reg, uint16_t word)
{
    (void)board;
    return i2c_smbus_write_word_data(fd, reg, (uint16_t)(word << 8 | word >> 8));
}

static int linux_spi_open(struct board *board, const char *bus, struct spi_format format)
{
    int fd = open(bus, O_RDWR | O_CLOEXEC | O_NOCTTY);
    uint8_t mode = (uint8_t)format.mode, bits = 8;
    uint32_t clock_hz = (uint32_t)format.clock_hz;

    (void)board;
    if (fd < 0)
        return -errno;
    if (ioctl(fd, SPI_IOC_WR_MODE, &mode) < 0 || ioctl(fd, SPI_IOC_WR_BITS_PER_WORD, &bits) < 0 ||
        ioctl(fd, SPI_IOC_WR_MAX_SPEED_HZ, &clock_hz) < 0)
        return give_up(fd);
    return fd;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the kernel writes to them. */
static int linux_spi_exchange(struct board *board, int fd, uint8_t *bytes, size_t size)
{
    struct spi_ioc_transfer transfer = {
        .tx_buf = (uintptr_t)bytes, .rx_buf = (uintptr_t)bytes, .len = size};

    (void)board;
    int done = ioctl(fd, SPI_IOC_MESSAGE(1), &transfer);

    if (done < 0)
        return -errno;
    return (size_t)done == size ? 0 : -EIO;
}

/* On a copy of the timeline, which belongs to the poll loop's thread. */
static void linux_sleep_until(struct board *board, double time_s)
{
    struct timeline own = {.speed = 1, .started_s = board->timeline->started_s};

    timeline_wait(&own, time_s, NULL, 0);
}

static void linux_free(struct board *board)
{
    free(board);
}

struct board *board_linux_new(struct timeline *timeline)
{
    static const struct board_operations operations = {
        .i2c_open = linux_i2c_open,
        .i2c_read = linux_i2c_read,
        .i2c_write = linux_i2c_write,
        .i2c_write_word = linux_i2c_write_word,
        .spi_open = linux_spi_open,
        .spi_exchange = linux_spi_exchange,
        .bus_close = linux_bus_close,
        .gpio_open = linux_gpio_open,
        .gpio_close = linux_gpio_close,
        .gpio_get = linux_gpio_get,
        .gpio_set = linux_gpio_set,
        .gpio_edges = linux_gpio_edges,
        .gpio_descriptor = linux_gpio_descriptor,
        .sleep_until = linux_sleep_until,
        .moment_s = board_now_s,
        .free = linux_free,
    };
    struct linux_board *self = calloc(1, sizeof *self);

    if (!self)
        return NULL;
    self->board = (struct board){.operations = &operations, .timeline = timeline};
    return &self->board;
}
