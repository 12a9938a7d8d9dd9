/* /dev/i2c-1. */
#include "mock.h"

#include <errno.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <stdio.h>

#define BUS "/dev/i2c-1"
#define I2C_MAJOR 89
#define ADDRESS_KEY "i2c-address"

static unsigned long adapter_timeout_ms = 1000;
static unsigned long writes;

static int select_address(struct board *board, UMockdevIoctlClient *client)
{
    int address = (int)*(unsigned long *)umockdev_ioctl_client_get_arg(client)->data;
    int handle = board->operations->i2c_open(board, BUS, address);

    g_object_set_data(G_OBJECT(client), ADDRESS_KEY, GINT_TO_POINTER(address));
    return handle < 0 ? handle : 0;
}

/* Takes only what a Raspberry Pi and these chips all take: a register's number, then one read. */
static int transfer(struct board *board, UMockdevIoctlData *argument)
{
    UMockdevIoctlData *call = mock_follow(argument, 0, sizeof(struct i2c_rdwr_ioctl_data));

    if (((struct i2c_rdwr_ioctl_data *)call->data)->nmsgs != 2)
        return -EOPNOTSUPP;

    UMockdevIoctlData *list =
        mock_follow(call, offsetof(struct i2c_rdwr_ioctl_data, msgs), 2 * sizeof(struct i2c_msg));
    const struct i2c_msg *out = (struct i2c_msg *)list->data, *in = out + 1;

    if (out->flags != 0 || out->len != 1 || in->flags != I2C_M_RD || in->addr != out->addr)
        return -EOPNOTSUPP;

    uint8_t reg = *mock_follow(list, offsetof(struct i2c_msg, buf), 1)->data;
    uint8_t *bytes = mock_follow(list, sizeof *out + offsetof(struct i2c_msg, buf), in->len)->data;
    int handle = board->operations->i2c_open(board, BUS, in->addr);
    int result = handle < 0
                     ? handle
                     : board->operations->i2c_read(board, handle, in->addr, reg, bytes, in->len);

    return result < 0 ? result : 2;
}

static int write_data(struct board *board, UMockdevIoctlClient *client)
{
    UMockdevIoctlData *call =
        mock_follow(umockdev_ioctl_client_get_arg(client), 0, sizeof(struct i2c_smbus_ioctl_data));
    const struct i2c_smbus_ioctl_data *request = (struct i2c_smbus_ioctl_data *)call->data;

    bool is_word = request->size == I2C_SMBUS_WORD_DATA;

    if (request->read_write != I2C_SMBUS_WRITE ||
        !(is_word || request->size == I2C_SMBUS_BYTE_DATA))
        return -EOPNOTSUPP;

    const uint8_t *wire =
        mock_follow(call, offsetof(struct i2c_smbus_ioctl_data, data), 1 + is_word)->data;
    int address = GPOINTER_TO_INT(g_object_get_data(G_OBJECT(client), ADDRESS_KEY));
    int handle = board->operations->i2c_open(board, BUS, address);

    if (handle < 0)
        return handle;
    if (is_word)
        return board->operations->i2c_write_word(board, handle, request->command,
                                                 wire[0] << 8 | wire[1]);
    return board->operations->i2c_write(board, handle, request->command, wire[0]);
}

static int answer(struct mock *mock, const char *node, UMockdevIoctlClient *client)
{
    struct board *board = mock->board;

    (void)node;
    switch (umockdev_ioctl_client_get_request(client)) {
    case I2C_SLAVE:
        return select_address(board, client);
    case I2C_TIMEOUT:
        adapter_timeout_ms = 10 * *(unsigned long *)umockdev_ioctl_client_get_arg(client)->data;
        return 0;
    case I2C_RDWR:
        return transfer(board, umockdev_ioctl_client_get_arg(client));
    case I2C_SMBUS:
        writes++;
        return write_data(board, client);
    default:
        return -ENOTTY;
    }
}

void mock_i2c_add(struct mock *mock)
{
    mock_add_device(mock, BUS, "i2c-dev", I2C_MAJOR, 1, answer);
}

void mock_i2c_report(void)
{
    printf("mock-i2c: the time-out is %lu ms\nmock-i2c: %lu writes\n", adapter_timeout_ms, writes);
}
