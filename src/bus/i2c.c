#include "bus/i2c.h"

#include <errno.h>
#include <string.h>

#define PEC_POLYNOMIAL 0x07

static bool explain_open(int cause, struct error *error)
{
    switch (cause) {
    case ENOENT:
    case ENODEV:
        return error_set(error, "there is no such bus. Switch I2C on (dtparam=i2c_arm=on in "
                                "config.txt, and the module i2c-dev), or correct `bus`");
    case EACCES:
    case EPERM:
        return error_set(error, "no permission to use the bus. Add this user to the group i2c");
    case EBUSY:
        return error_set(error, "a kernel driver holds this address (UU in i2cdetect). Remove its "
                                "dtoverlay from config.txt, or unload its module");
    case ENOTTY:
    case EISDIR:
        return error_set(error, "this is not an I2C bus. Set `bus` to one of /dev/i2c-*");
    default:
        return error_set(error, "cannot open the bus: %s", strerror(cause));
    }
}

static bool check_transfer(struct board *board, int result, struct error *error)
{
    if (result >= 0)
        return true;
    switch (-result) {
    case EREMOTEIO:
    case ENXIO:
    case EIO:
        return error_set(error, "no answer. Check its power, the SDA and SCL wires, and `address`");
    case ETIMEDOUT:
        board->timeouts++;
        return error_set(error, "the bus timed out. Check for SDA or SCL held low: a short, a "
                                "chip without power, or missing pull-ups");
    case EOPNOTSUPP:
        return error_set(error, "this adapter cannot make plain I2C transfers. Use another bus");
    default:
        return error_set(error, "a transfer failed: %s. Check the wiring", strerror(-result));
    }
}

bool i2c_open(struct i2c_device *device, struct board *board, const char *bus, int address,
              struct error *error)
{
    int handle = board->operations->i2c_open(board, bus, address);

    *device = (struct i2c_device){
        .board = board, .address = address, .is_open = handle >= 0, .handle = handle};
    return device->is_open || explain_open(-handle, error);
}

void i2c_close(struct i2c_device *device)
{
    if (device->is_open)
        device->board->operations->bus_close(device->board, device->handle);
    device->is_open = false;
}

bool i2c_read(const struct i2c_device *device, uint8_t reg, uint8_t *bytes, size_t size,
              struct error *error)
{
    struct board *board = device->board;

    return check_transfer(
        board,
        board->operations->i2c_read(board, device->handle, device->address, reg, bytes, size),
        error);
}

bool i2c_write(const struct i2c_device *device, uint8_t reg, uint8_t value, struct error *error)
{
    struct board *board = device->board;

    return check_transfer(board, board->operations->i2c_write(board, device->handle, reg, value),
                          error);
}

bool i2c_write_word(const struct i2c_device *device, uint8_t reg, uint16_t word,
                    struct error *error)
{
    struct board *board = device->board;

    return check_transfer(
        board, board->operations->i2c_write_word(board, device->handle, reg, word), error);
}

bool i2c_write_all(const struct i2c_device *device, const struct register_value *values,
                   size_t count, struct error *error)
{
    for (size_t i = 0; i < count; i++)
        if (!i2c_write(device, values[i].reg, values[i].value, error))
            return false;
    return true;
}

uint8_t i2c_read_word_pec(int address, uint8_t command, const uint8_t word[2])
{
    const uint8_t wire[] = {address << 1, command, address << 1 | 1, word[0], word[1]};
    uint8_t crc = 0;

    for (size_t i = 0; i < sizeof wire; i++) {
        crc ^= wire[i];
        for (int bit = 0; bit < 8; bit++)
            crc = (uint8_t)(crc << 1 ^ (crc & 0x80 ? PEC_POLYNOMIAL : 0));
    }
    return crc;
}
