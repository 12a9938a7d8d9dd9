/* QMC5883L magnetometer. It has no FIFO: it runs at 100 Hz, so each poll finds a fresh value. */
#include "chips/magnetometer.h"
#include "chips/sensors.h"

#define REG_DATA 0x00
#define REG_STATUS 0x06
#define STATUS_NEW_DATA 0x01
#define STATUS_OUT_OF_RANGE 0x02
#define REG_CONTROL1 0x09
#define CONTROL1_STANDBY 0x00
#define CONTROL1_BEST_8_GAUSS_100_HZ 0x19
#define REG_CONTROL2 0x0a
#define CONTROL2_SOFT_RESET 0x80
#define REG_SET_RESET_PERIOD 0x0b
#define SET_RESET_PERIOD 0x01
#define REG_CHIP_ID 0x0d
#define CHIP_ID 0xff /* a floating bus reads the same; the set-up that is read back tells */

/* 3000 counts a gauss, which is 100 µT. */
static const struct vector_scale scale = {.units_per_count = 100.0f / 3000,
                                          .limit_counts = 8 * 3000};
static const struct register_value running = {REG_CONTROL1, CONTROL1_BEST_8_GAUSS_100_HZ};

static bool qmc5883l_reset(struct chip *chip, struct error *error)
{
    if (!chip_check_identity(chip, (struct register_value){REG_CHIP_ID, CHIP_ID}, error))
        return magnetometer_name_look_alike(chip, qmc5883l_driver.name, error);
    return i2c_write(&chip->i2c, REG_CONTROL2, CONTROL2_SOFT_RESET, error);
}

static bool qmc5883l_start(struct chip *chip, struct error *error)
{
    return i2c_write(&chip->i2c, REG_SET_RESET_PERIOD, SET_RESET_PERIOD, error) &&
           i2c_write(&chip->i2c, running.reg, running.value, error);
}

static bool qmc5883l_read(struct chip *chip, struct batch *batch, struct error *error)
{
    uint8_t status, field[2 * AXES], again[2 * AXES];

    /* Reading the data clears the status, so that comes first. */
    if (!chip_check_setting(chip, running, error) ||
        !chip_read_status(chip, REG_STATUS, &status, 1, batch, error))
        return false;
    if (!(status & STATUS_NEW_DATA))
        return true;
    if (!i2c_read(&chip->i2c, REG_DATA, field, sizeof field, error) ||
        !i2c_read(&chip->i2c, REG_DATA, again, sizeof again, error) ||
        !magnetometer_add(chip, field, again, scale, batch, error))
        return false;
    if (status & STATUS_OUT_OF_RANGE)
        batch->at[0].flags |= SAMPLE_CLIPPED;
    return true;
}

static bool qmc5883l_stop(struct chip *chip, struct error *error)
{
    return i2c_write(&chip->i2c, REG_CONTROL1, CONTROL1_STANDBY, error);
}

const struct driver qmc5883l_driver = {
    .name = "qmc5883l",
    .own_address = 0x0d,
    .senses = SENSES_FIELD,
    .rate_hz = 1 / SENSORS_POLL_PERIOD_S,
    .reset_s = 0.01,
    .reset = qmc5883l_reset,
    .start = qmc5883l_start,
    .read = qmc5883l_read,
    .stop = qmc5883l_stop,
};
