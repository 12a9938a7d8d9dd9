/* The board as Linux offers it: /dev/i2c-N. */
#include "bus/board.h"

#include <errno.h>
#include <fcntl.h>
#include <i2c/smbus.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/macros.h"

#define I2C_TIMEOUT_UNIT_MS 10

static int linux_i2c_open(struct board *board, const char *bus, int address)
{
    int fd = open(bus, O_RDWR | O_CLOEXEC | O_NOCTTY);

    (void)board;
    if (fd < 0)
        return -errno;
    /* I2C_RDWR would talk past a kernel driver that holds the address; this call tells of one. */
    if (ioctl(fd, I2C_SLAVE, (unsigned long)address) < 0) {
        int cause = errno;

        close(fd);
        return -cause;
    }
    /* This sets it for the whole adapter. One that refuses can still be used. */
    ioctl(fd, I2C_TIMEOUT, (unsigned long)(BOARD_I2C_TIMEOUT_MS / I2C_TIMEOUT_UNIT_MS));
    return fd;
}

static void linux_i2c_close(struct board *board, int fd)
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

static void linux_free(struct board *board)
{
    free(board);
}

struct board *board_linux_new(struct timeline *timeline)
{
    static const struct board_operations operations = {
        .i2c_open = linux_i2c_open,
        .i2c_close = linux_i2c_close,
        .i2c_read = linux_i2c_read,
        .i2c_write = linux_i2c_write,
        .free = linux_free,
    };
    struct board *board = malloc(sizeof *board);

    if (board)
        *board = (struct board){.operations = &operations, .timeline = timeline};
    return board;
}
