/* LIS3MDL magnetometer. It has no FIFO: it runs at 80 Hz so that each poll finds a fresh value. */
#include "chips/magnetometer.h"
#include "chips/sensors.h"

#define REG_WHO_AM_I 0x0f
#define WHO_AM_I 0x3d
#define REG_CTRL1 0x20
#define CTRL1_BEST_XY_80_HZ 0x7c
#define REG_CTRL2 0x21
#define CTRL2_SOFT_RESET 0x04
#define CTRL2_4_GAUSS 0x00
#define REG_CTRL3 0x22
#define CTRL3_CONTINUOUS 0x00
#define CTRL3_POWER_DOWN 0x03
#define REG_CTRL4 0x23
#define CTRL4_BEST_Z 0x0c
#define REG_CTRL5 0x24
#define CTRL5_BLOCK_UPDATE 0x40
#define REG_STATUS 0x27 /* X, Y and Z follow it */
#define STATUS_NEW_DATA 0x08
#define REG_DATA 0x28
#define AUTO_INCREMENT 0x80

/* 6842 counts a gauss, which is 100 µT; the range is 4 gauss. */
static const struct vector_scale scale = {.units_per_count = 100.0f / 6842,
                                          .limit_counts = 4 * 6842};

static bool lis3mdl_reset(struct chip *chip, struct error *error)
{
    if (!chip_check_identity(chip, (struct register_value){REG_WHO_AM_I, WHO_AM_I}, error))
        return magnetometer_name_look_alike(chip, lis3mdl_driver.name, error);
    return i2c_write(&chip->i2c, REG_CTRL2, CTRL2_SOFT_RESET, error);
}

static bool lis3mdl_start(struct chip *chip, struct error *error)
{
    static const struct register_value setup[] = {
        {REG_CTRL1, CTRL1_BEST_XY_80_HZ}, {REG_CTRL2, CTRL2_4_GAUSS},    {REG_CTRL4, CTRL4_BEST_Z},
        {REG_CTRL5, CTRL5_BLOCK_UPDATE},  {REG_CTRL3, CTRL3_CONTINUOUS},
    };

    return i2c_write_all(&chip->i2c, setup, COUNT_OF(setup), error);
}

static bool lis3mdl_read(struct chip *chip, struct batch *batch, struct error *error)
{
    uint8_t bytes[1 + 2 * AXES], again[2 * AXES];

    /* A line that is held high or low reads the same twice, but not this. */
    if (!chip_check_setting(chip, (struct register_value){REG_CTRL1, CTRL1_BEST_XY_80_HZ}, error) ||
        !chip_read_status(chip, REG_STATUS | AUTO_INCREMENT, bytes, sizeof bytes, batch, error))
        return false;
    if (!(bytes[0] & STATUS_NEW_DATA))
        return true;
    return i2c_read(&chip->i2c, REG_DATA | AUTO_INCREMENT, again, sizeof again, error) &&
           magnetometer_add(chip, bytes + 1, again, scale, batch, error);
}

static bool lis3mdl_stop(struct chip *chip, struct error *error)
{
    return i2c_write(&chip->i2c, REG_CTRL3, CTRL3_POWER_DOWN, error);
}

const struct driver lis3mdl_driver = {
    .name = "lis3mdl",
    .senses = SENSES_FIELD,
    .rate_hz = 1 / SENSORS_POLL_PERIOD_S,
    .reset_s = 0.01,
    .reset = lis3mdl_reset,
    .start = lis3mdl_start,
    .read = lis3mdl_read,
    .stop = lis3mdl_stop,
};
