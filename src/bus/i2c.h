/* One chip on an I2C bus. Errors say what to check; the caller adds the chip and its place. */
#pragma once

#include "base/error.h"
#include "bus/board.h"

struct i2c_device {
    struct board *board;
    int address;
    bool is_open;
    int handle;
};

struct register_value {
    uint8_t reg;
    uint8_t value;
};

bool i2c_open(struct i2c_device *device, struct board *board, const char *bus, int address,
              struct error *error);
/* Harmless on a device that is not open. */
void i2c_close(struct i2c_device *device);

bool i2c_read(const struct i2c_device *device, uint8_t reg, uint8_t *bytes, size_t size,
              struct error *error);
bool i2c_write(const struct i2c_device *device, uint8_t reg, uint8_t value, struct error *error);
/* High byte first. */
bool i2c_write_word(const struct i2c_device *device, uint8_t reg, uint16_t word,
                    struct error *error);
/* In their order, up to the first failure. */
bool i2c_write_all(const struct i2c_device *device, const struct register_value *values,
                   size_t count, struct error *error);

/* The SMBus packet error code of a word read: `word` is its low byte, then its high one. */
uint8_t i2c_read_word_pec(int address, uint8_t command, const uint8_t word[2]);
