/* The ADXL345 on I2C or SPI, with its FIFO in bypass, FIFO or stream mode. */
#include "sim/model.h"

#include <string.h>

enum {
    IDENTITY = 0x00,
    FIRST_OFFSET = 0x1e,
    RATE = 0x2c,
    POWER = 0x2d,
    ENABLE = 0x2e,
    MAP = 0x2f,
    SOURCE = 0x30,
    FORMAT = 0x31,
    FIRST_DATA = 0x32,
    LAST_DATA = 0x37,
    FIFO_CONTROL = 0x38,
    FIFO_ENTRIES = 0x39,
};

enum {
    MEASURE = 0x08, /* in POWER */
    OVERRUN = 0x01, /* in SOURCE */
    WATERMARK = 0x02,
    DATA_READY = 0x80,
    FULL_RESOLUTION = 0x08, /* in FORMAT */
    ACTIVE_LOW = 0x20,
    READ = 0x80, /* in the first byte on SPI */
    BURST = 0x40,
};

enum fifo_mode {
    BYPASS,
    STOP_WHEN_FULL,
};

#define G_PER_OFFSET_STEP 0.0156f

static void power_on(struct model *model)
{
    model->memory.registers[RATE] = 0x0a;
}

static double rate_hz(const struct model *model)
{
    const uint8_t *registers = model->memory.registers;

    if (!(registers[POWER] & MEASURE))
        return 0;
    return 3200.0 / (1 << (15 - (registers[RATE] & 15))) *
           (1 + model->wearer->scene.accelerometer_clock_error_percent / 100);
}

static void measure(struct model *model, double time_s, uint8_t bytes[MODEL_SAMPLE_BYTES])
{
    static const float noise_g[AXES] = {0.003f, 0.003f, 0.0043f};
    const uint8_t *registers = model->memory.registers;
    int range = registers[FORMAT] & 3;
    int counts_per_g = registers[FORMAT] & FULL_RESOLUTION ? 256 : 256 >> range;
    float felt[AXES], g[AXES];

    wearer_feels(model->wearer, model->sensor, time_s, felt);
    model_feel(model, felt, g);
    for (size_t axis = 0; axis < AXES; axis++) {
        g[axis] += G_PER_OFFSET_STEP * (float)(int8_t)registers[FIRST_OFFSET + axis] +
                   noise_g[axis] * noise_normal(&model->noise);
        model_put_signed(bytes + 2 * axis, g[axis] * (float)counts_per_g,
                         counts_per_g * (2 << range));
    }
    model_break_axis(model, bytes, counts_per_g * (2 << range));
}

static void convert(struct model *model, double time_s)
{
    uint8_t *registers = model->memory.registers;
    int mode = registers[FIFO_CONTROL] >> 6;

    if (mode == BYPASS) {
        measure(model, time_s, registers + FIRST_DATA);
        return;
    }
    if (model->memory.fifo_count == MODEL_FIFO_DEPTH) {
        registers[SOURCE] |= OVERRUN;
        if (mode == STOP_WHEN_FULL)
            return;
    }
    measure(model, time_s, model_fifo_push(model));
}

/* Any read of the data pops one entry, however short or long it is. */
static void read_burst(struct model *model, uint8_t reg, uint8_t *bytes, size_t size)
{
    struct model_memory *memory = &model->memory;
    uint8_t *registers = memory->registers;
    bool touches_data = reg <= LAST_DATA && reg + size > FIRST_DATA;

    registers[IDENTITY] = model->fault == FAULT_WRONG_ID ? 0x00 : 0xe5;
    registers[SOURCE] = (registers[SOURCE] & OVERRUN) | (memory->fifo_count ? DATA_READY : 0);
    if (touches_data && memory->fifo_count > 0)
        memcpy(registers + FIRST_DATA, model_fifo_pop(model), MODEL_SAMPLE_BYTES);
    registers[FIFO_ENTRIES] = memory->fifo_count;
    for (size_t i = 0; i < size; i++)
        bytes[i] = registers[reg++];
    if (touches_data)
        registers[SOURCE] = 0;
}

static void write_register(struct model *model, uint8_t reg, uint8_t value)
{
    model->memory.registers[reg] = value;
    if (reg == FIFO_CONTROL && value >> 6 == BYPASS)
        model->memory.fifo_count = 0;
}

/* Without the burst bit, every byte is of the same register. */
static void exchange(struct model *model, uint8_t *bytes, size_t size)
{
    uint8_t command = bytes[0], reg = command & (BURST - 1);

    if (command & READ && command & BURST)
        read_burst(model, reg, bytes + 1, size - 1);
    else if (command & READ)
        for (size_t i = 1; i < size; i++)
            read_burst(model, reg, bytes + i, 1);
    else
        for (size_t i = 1; i < size; i++)
            write_register(model, command & BURST ? reg++ : reg, bytes[i]);
}

/* The pin INT1. */
static bool interrupt_is_low(const struct model *model)
{
    const uint8_t *registers = model->memory.registers;
    bool is_active = registers[ENABLE] & ~registers[MAP] & WATERMARK &&
                     model->memory.fifo_count >= (registers[FIFO_CONTROL] & 31);

    return is_active == !!(registers[FORMAT] & ACTIVE_LOW);
}

const struct model_type adxl345_model = {
    .name = "adxl345",
    .spi_modes = 1 << 3,
    .top_spi_clock_hz = 1600000, /* without pauses between the samples */
    .has_fifo = true,
    .power_on = power_on,
    .rate_hz = rate_hz,
    .convert = convert,
    .read = read_burst,
    .write = write_register,
    .exchange = exchange,
    .interrupt_is_low = interrupt_is_low,
};
