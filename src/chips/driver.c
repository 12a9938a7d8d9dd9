#include "chips/driver.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* On SPI, in the first byte with the register's number. */
#define SPI_READ 0x80
#define SPI_BURST 0x40
#define LONGEST_SPI_READ (2 * AXES)

const struct driver *driver_named(const char *name)
{
    static const struct driver *const drivers[] = {&max30102_driver,
                                                   &adxl345_driver,
                                                   &max30101_driver,
                                                   &max30105_driver,
                                                   &discrete_driver,
                                                   &lis3mdl_driver,
                                                   &qmc5883l_driver,
                                                   &hmc5883l_driver,
                                                   &tmp117_driver,
                                                   &mlx90614_driver,
                                                   NULL};
    const struct driver *const *driver = drivers;

    while (*driver && strcmp((*driver)->name, name) != 0)
        driver++;
    return *driver;
}

bool chip_open(struct chip *chip, const struct driver *driver, struct board *board,
               struct error *error)
{
    const struct sensor_settings *settings = chip->settings;

    chip->timeouts_before = board->timeouts;
    if (spi_is_bus(settings->bus))
        return spi_open(&chip->spi, board, settings->bus, driver->spi, error);
    return i2c_open(&chip->i2c, board, settings->bus, settings->address, error);
}

void chip_close(struct chip *chip)
{
    i2c_close(&chip->i2c);
    spi_close(&chip->spi);
}

bool chip_read(struct chip *chip, uint8_t reg, uint8_t *bytes, size_t size, struct error *error)
{
    if (!chip->spi.is_open)
        return i2c_read(&chip->i2c, reg, bytes, size, error);

    uint8_t wire[1 + LONGEST_SPI_READ] = {reg | SPI_READ | (size > 1 ? SPI_BURST : 0)};

    assert(size < sizeof wire);
    if (!spi_exchange(&chip->spi, wire, 1 + size, error))
        return false;
    memcpy(bytes, wire + 1, size);
    return true;
}

bool chip_write_all(struct chip *chip, const struct register_value *values, size_t count,
                    struct error *error)
{
    if (!chip->spi.is_open)
        return i2c_write_all(&chip->i2c, values, count, error);
    for (size_t i = 0; i < count; i++) {
        uint8_t wire[] = {values[i].reg, values[i].value};

        if (!spi_exchange(&chip->spi, wire, sizeof wire, error))
            return false;
    }
    return true;
}

bool chip_wrong_identity(struct register_value expected, uint8_t found, struct error *error)
{
    bool is_idle_line = found == 0x00 || found == 0xff;

    return error_set(error, "identity register 0x%02x reads 0x%02x, expected 0x%02x. %s",
                     expected.reg, found, expected.value,
                     is_idle_line ? "Check its power, its solder joints and the pull-ups"
                                  : "Another chip is here: check its marking and `address`");
}

bool chip_corrupt(struct error *error)
{
    return error_set(error, "it gives values that it cannot have. Check for long or loose wires, "
                            "and for pull-ups to 1.8 V");
}

bool chip_read_known(struct chip *chip, struct register_value expected, uint8_t *found,
                     struct error *error)
{
    uint8_t again;

    if (!chip_read(chip, expected.reg, found, 1, error))
        return false;
    if (*found == expected.value)
        return true;
    return chip_read(chip, expected.reg, &again, 1, error) &&
           (again == *found || chip_corrupt(error));
}

bool chip_check_identity(struct chip *chip, struct register_value expected, struct error *error)
{
    uint8_t found;

    if (!chip_read_known(chip, expected, &found, error))
        return false;
    /* SPI has no acknowledgement, so this is also how a missing chip shows. */
    if (found != expected.value && chip->spi.is_open)
        return error_set(error,
                         "identity register 0x%02x reads 0x%02x, expected 0x%02x. Check its power, "
                         "and the CS, SCLK, MOSI and MISO wires",
                         expected.reg, found, expected.value);
    return found == expected.value || chip_wrong_identity(expected, found, error);
}

bool chip_check_setting(struct chip *chip, struct register_value expected, struct error *error)
{
    uint8_t found;

    if (!chip_read_known(chip, expected, &found, error))
        return false;
    return found == expected.value ||
           error_set(error,
                     "it lost its set-up: register 0x%02x reads 0x%02x, expected 0x%02x. Check "
                     "its supply for dips, and that no other program uses it",
                     expected.reg, found, expected.value);
}

bool chip_read_status(struct chip *chip, uint8_t reg, uint8_t *bytes, size_t size,
                      struct batch *batch, struct error *error)
{
    const struct board *board = chip->spi.is_open ? chip->spi.board : chip->i2c.board;

    batch->asked_s = board_now_s(board);
    if (!chip_read(chip, reg, bytes, size, error))
        return false;
    batch->answered_s = board_now_s(board);
    return true;
}

struct sample *batch_add(struct batch *batch)
{
    assert(batch->count < BATCH_MAX_SAMPLES);
    struct sample *sample = &batch->at[batch->count++];

    sample->flags = 0;
    for (int channel = 0; channel < LIGHT_CHANNELS; channel++)
        sample->value[channel] = NAN;
    return sample;
}

int vector_counts(const uint8_t bytes[2 * AXES], size_t axis)
{
    return (int16_t)(bytes[2 * axis] | bytes[2 * axis + 1] << 8);
}

int batch_add_vector(struct batch *batch, const uint8_t bytes[2 * AXES], struct vector_scale scale,
                     const struct sensor_settings *settings)
{
    struct sample *sample = batch_add(batch);
    float vector[AXES];
    int largest = 0;

    for (size_t axis = 0; axis < AXES; axis++) {
        int counts = vector_counts(bytes, axis);

        vector[axis] = (float)counts * scale.units_per_count;
        if (abs(counts) > largest)
            largest = abs(counts);
    }
    axis_errors_remove(&settings->errors, vector);
    axes_to_wearer(&settings->axes, vector, sample->value);
    if (largest >= scale.limit_counts)
        sample->flags |= SAMPLE_CLIPPED;
    return largest;
}
