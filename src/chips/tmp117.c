/* TMP117 contact thermometer, or its twin the TMP119. Its EEPROM and its offset are left alone. */
#include "chips/driver.h"

#include <stdlib.h>

#define REG_TEMPERATURE 0x00
#define REG_CONFIG 0x01
#define CONFIG_DATA_READY 0x2000
#define CONFIG_SETUP 0x0fe0
#define CONFIG_EACH_SECOND_AVERAGE_8 0x0220
#define CONFIG_SHUTDOWN 0x0400
#define REG_DEVICE_ID 0x0f
#define DEVICE_ID_PART 0x0fff
#define DEVICE_ID 0x0117

#define COUNTS_PER_C 128
/* What the chip can measure. Before its first conversion it reads -256. */
#define LOWEST_C (-55)
#define HIGHEST_C 150
#define REREAD_TOLERANCE_COUNTS COUNTS_PER_C

static bool read_word(struct chip *chip, uint8_t reg, uint16_t *word, struct error *error)
{
    uint8_t bytes[2];

    if (!i2c_read(&chip->i2c, reg, bytes, sizeof bytes, error))
        return false;
    *word = (uint16_t)(bytes[0] << 8 | bytes[1]);
    return true;
}

static bool tmp117_reset(struct chip *chip, struct error *error)
{
    uint16_t id;

    if (!read_word(chip, REG_DEVICE_ID, &id, error))
        return false;
    return (id & DEVICE_ID_PART) == DEVICE_ID ||
           error_set(error,
                     "identity register 0x%02x reads 0x%04x, expected 0x%04x. Check its marking, "
                     "`address` and the wires",
                     REG_DEVICE_ID, id, DEVICE_ID);
}

/* This is how it leaves the factory, but its EEPROM may say otherwise. */
static bool tmp117_start(struct chip *chip, struct error *error)
{
    return i2c_write_word(&chip->i2c, REG_CONFIG, CONFIG_EACH_SECOND_AVERAGE_8, error);
}

static bool tmp117_read(struct chip *chip, struct batch *batch, struct error *error)
{
    uint16_t config, word, again;

    if (!read_word(chip, REG_CONFIG, &config, error))
        return false;
    if ((config & CONFIG_SETUP) != CONFIG_EACH_SECOND_AVERAGE_8)
        return error_set(error,
                         "it lost its set-up: register 0x%02x reads 0x%04x. Check its supply and "
                         "the wires, and that no other program uses it",
                         REG_CONFIG, config);
    if (!(config & CONFIG_DATA_READY))
        return true;
    batch->asked_s = batch->answered_s = board_now_s(chip->i2c.board);
    if (!read_word(chip, REG_TEMPERATURE, &word, error) ||
        !read_word(chip, REG_TEMPERATURE, &again, error))
        return false;

    float celsius = (float)(int16_t)word / COUNTS_PER_C;

    if (abs((int16_t)word - (int16_t)again) > REREAD_TOLERANCE_COUNTS || celsius < LOWEST_C ||
        celsius > HIGHEST_C)
        return chip_corrupt(error);
    batch_add(batch)->value[0] = celsius;
    return true;
}

static bool tmp117_stop(struct chip *chip, struct error *error)
{
    return i2c_write_word(&chip->i2c, REG_CONFIG, CONFIG_SHUTDOWN, error);
}

const struct driver tmp117_driver = {
    .name = "tmp117",
    .own_address = 0x48,
    .rate_hz = 0.5,
    .reset = tmp117_reset,
    .start = tmp117_start,
    .read = tmp117_read,
    .stop = tmp117_stop,
};
