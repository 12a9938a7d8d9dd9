/* ADXL345 accelerometer, on I2C or 4-wire SPI: 100 Hz, full resolution, 16 g. */
#include "chips/driver.h"
#include "chips/interrupt.h"

#define REG_DEVID 0x00
#define DEVID 0xe5
#define REG_OFSX 0x1e
#define REG_OFSY 0x1f
#define REG_OFSZ 0x20
#define REG_BW_RATE 0x2c
#define BW_RATE_100_HZ 0x0a
#define REG_POWER_CTL 0x2d
#define POWER_CTL_STANDBY 0x00
#define POWER_CTL_MEASURE 0x08
#define REG_INT_ENABLE 0x2e
#define INT_ENABLE_WATERMARK 0x02
#define REG_INT_MAP 0x2f
#define INT_MAP_ALL_TO_INT1 0x00
#define REG_INT_SOURCE 0x30
#define INT_SOURCE_OVERRUN 0x01
#define REG_DATA_FORMAT 0x31
#define DATA_FORMAT_FULL_RESOLUTION_16_G 0x0b
#define DATA_FORMAT_INT_ACTIVE_LOW 0x20
#define REG_DATA 0x32
#define REG_FIFO_CTL 0x38
#define FIFO_CTL_BYPASS 0x00
#define FIFO_CTL_STREAM 0x80
#define REG_FIFO_STATUS 0x39
#define FIFO_STATUS_ENTRIES 0x3f

#define FIFO_DEPTH 32
/* At 1.6 MHz or less, the command byte gives the FIFO the 5 µs that it needs between samples. */
#define SPI_CLOCK_HZ 1000000

static const struct vector_scale scale = {.units_per_count = 1.0f / 256, .limit_counts = 4095};

static bool adxl345_stop(struct chip *chip, struct error *error)
{
    return chip_write_all(chip, &(struct register_value){REG_POWER_CTL, POWER_CTL_STANDBY}, 1,
                          error);
}

static bool adxl345_reset(struct chip *chip, struct error *error)
{
    return chip_check_identity(chip, (struct register_value){REG_DEVID, DEVID}, error) &&
           adxl345_stop(chip, error);
}

static bool has_interrupt(const struct chip *chip)
{
    return chip->settings->interrupt_line != GPIO_NO_LINE;
}

static struct register_value data_format(const struct chip *chip)
{
    return (struct register_value){REG_DATA_FORMAT,
                                   DATA_FORMAT_FULL_RESOLUTION_16_G |
                                       (has_interrupt(chip) ? DATA_FORMAT_INT_ACTIVE_LOW : 0)};
}

/* The chip has no reset, so this writes every register that an earlier program may have left. */
static bool adxl345_start(struct chip *chip, struct error *error)
{
    const struct register_value setup[] = {
        {REG_OFSX, 0},
        {REG_OFSY, 0},
        {REG_OFSZ, 0},
        {REG_INT_ENABLE, 0},
        {REG_INT_MAP, INT_MAP_ALL_TO_INT1},
        {REG_BW_RATE, BW_RATE_100_HZ},
        data_format(chip),
        {REG_FIFO_CTL, FIFO_CTL_BYPASS}, /* empties it */
        {REG_FIFO_CTL, FIFO_CTL_STREAM | INTERRUPT_SAMPLES},
        {REG_INT_ENABLE, has_interrupt(chip) ? INT_ENABLE_WATERMARK : 0},
        {REG_POWER_CTL, POWER_CTL_MEASURE},
    };

    return chip_write_all(chip, setup, COUNT_OF(setup), error);
}

static bool adxl345_verify(struct chip *chip, struct error *error)
{
    return chip_check_setting(chip, data_format(chip), error);
}

static bool adxl345_read(struct chip *chip, struct batch *batch, struct error *error)
{
    uint8_t status, source = 0;

    if (!chip_read_status(chip, REG_FIFO_STATUS, &status, 1, batch, error))
        return false;

    int entries = status & FIFO_STATUS_ENTRIES;

    if (entries > BATCH_MAX_SAMPLES)
        return chip_corrupt(error);
    /* Reading data clears the overrun bit, so it comes first. A stream drops its oldest. */
    if (entries >= FIFO_DEPTH && !chip_read(chip, REG_INT_SOURCE, &source, 1, error))
        return false;
    batch->lost_before = source & INT_SOURCE_OVERRUN;

    /* A longer burst would run on into FIFO_CTL, not into the next sample. */
    for (int i = 0; i < entries; i++) {
        uint8_t bytes[2 * AXES];

        if (!chip_read(chip, REG_DATA, bytes, sizeof bytes, error))
            return false;
        if (batch_add_vector(batch, bytes, scale, chip->settings) > scale.limit_counts + 1)
            return chip_corrupt(error);
    }
    return true;
}

const struct driver adxl345_driver = {
    .name = "adxl345",
    .spi = {.mode = 3, .clock_hz = SPI_CLOCK_HZ},
    .senses = SENSES_ACCELERATION,
    .rate_hz = 100,
    .has_fifo = true,
    .reset = adxl345_reset,
    .start = adxl345_start,
    .verify = adxl345_verify,
    .read = adxl345_read,
    .stop = adxl345_stop,
};
