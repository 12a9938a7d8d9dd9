/*
 * MLX90614 infrared thermometer. It is never written to: its EEPROM holds its calibration, and
 * i2c-dev could not wake it from sleep. It has no identity register; a right PEC is the proof.
 */
#include "chips/driver.h"

#define COMMAND_OBJECT_TEMPERATURE 0x07
#define TEMPERATURE_ERROR 0x8000

#define KELVIN_PER_COUNT 0.02
#define ZERO_CELSIUS_K 273.15
/* What the chip can measure. */
#define LOWEST_C (-70)
#define HIGHEST_C 383

static bool mlx90614_read(struct chip *chip, struct batch *batch, struct error *error)
{
    uint8_t bytes[3];

    if (!chip_read_status(chip, COMMAND_OBJECT_TEMPERATURE, bytes, sizeof bytes, batch, error))
        return false;

    uint8_t pec = i2c_read_word_pec(chip->i2c.address, COMMAND_OBJECT_TEMPERATURE, bytes);
    unsigned counts = bytes[0] | bytes[1] << 8;
    double celsius = counts * KELVIN_PER_COUNT - ZERO_CELSIUS_K;

    if (bytes[2] != pec)
        return error_set(error,
                         "its checksum (PEC) reads 0x%02x, expected 0x%02x. Check the wires, that "
                         "the bus runs at 100 kHz or less, and that this is an MLX90614",
                         bytes[2], pec);
    if (counts & TEMPERATURE_ERROR || celsius < LOWEST_C || celsius > HIGHEST_C)
        return error_set(error, "it reads 0x%04x, which is no temperature. Check its supply",
                         counts);
    batch_add(batch)->value[0] = (float)celsius;
    return true;
}

const struct driver mlx90614_driver = {
    .name = "mlx90614",
    .rate_hz = 0.5,
    .reset_s = 0.25, /* it may just have been plugged in */
    .read = mlx90614_read,
};
