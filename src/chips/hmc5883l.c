/* HMC5883L magnetometer. It has no FIFO: it runs at 75 Hz, so each poll finds a fresh value. */
#include "chips/magnetometer.h"
#include "chips/sensors.h"

#include <string.h>

#define REG_CONFIG_A 0x00
#define CONFIG_A_AVERAGE_8_75_HZ 0x78
#define REG_CONFIG_B 0x01
#define CONFIG_B_1090_PER_GAUSS 0x20
#define REG_MODE 0x02
#define MODE_CONTINUOUS 0x00
#define MODE_IDLE 0x02
#define REG_DATA 0x03
#define REG_STATUS 0x09
#define STATUS_READY 0x01
#define REG_IDENTITY 0x0a
#define IDENTITY "H43"

/* An axis that overflows reads -4096, which is beyond this limit too. */
static const struct vector_scale scale = {.units_per_count = 100.0f / 1090, .limit_counts = 2047};

static bool hmc5883l_stop(struct chip *chip, struct error *error)
{
    return i2c_write(&chip->i2c, REG_MODE, MODE_IDLE, error);
}

static bool hmc5883l_reset(struct chip *chip, struct error *error)
{
    for (size_t i = 0; i < strlen(IDENTITY); i++)
        if (!chip_check_identity(chip, (struct register_value){REG_IDENTITY + i, IDENTITY[i]},
                                 error))
            return magnetometer_name_look_alike(chip, hmc5883l_driver.name, error);
    return hmc5883l_stop(chip, error);
}

/* A new gain applies from the second sample, which is long before the next poll. */
static bool hmc5883l_start(struct chip *chip, struct error *error)
{
    static const struct register_value setup[] = {{REG_CONFIG_A, CONFIG_A_AVERAGE_8_75_HZ},
                                                  {REG_CONFIG_B, CONFIG_B_1090_PER_GAUSS},
                                                  {REG_MODE, MODE_CONTINUOUS}};

    return i2c_write_all(&chip->i2c, setup, COUNT_OF(setup), error);
}

/* The chip sends X, Z and Y, each high byte first. All six are read, or they stay locked. */
static bool read_field(struct chip *chip, uint8_t field[2 * AXES], struct error *error)
{
    static const size_t sent_at[2 * AXES] = {1, 0, 5, 4, 3, 2};
    uint8_t sent[2 * AXES];

    if (!i2c_read(&chip->i2c, REG_DATA, sent, sizeof sent, error))
        return false;
    for (size_t i = 0; i < sizeof sent; i++)
        field[i] = sent[sent_at[i]];
    return true;
}

/* Reading does not clear the ready bit, so a chip that stops shows as an axis that is stuck. */
static bool hmc5883l_read(struct chip *chip, struct batch *batch, struct error *error)
{
    uint8_t status, field[2 * AXES], again[2 * AXES];

    if (!chip_check_setting(chip, (struct register_value){REG_CONFIG_A, CONFIG_A_AVERAGE_8_75_HZ},
                            error) ||
        !chip_read_status(chip, REG_STATUS, &status, 1, batch, error))
        return false;
    if (!(status & STATUS_READY))
        return true;
    return read_field(chip, field, error) && read_field(chip, again, error) &&
           magnetometer_add(chip, field, again, scale, batch, error);
}

const struct driver hmc5883l_driver = {
    .name = "hmc5883l",
    .own_address = 0x1e,
    .senses = SENSES_FIELD,
    .rate_hz = 1 / SENSORS_POLL_PERIOD_S,
    .reset = hmc5883l_reset,
    .start = hmc5883l_start,
    .read = hmc5883l_read,
    .stop = hmc5883l_stop,
};
