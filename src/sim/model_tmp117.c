/* The TMP117, converting or shut down. Its EEPROM has it start at its slowest. */
#include "sim/model.h"

#include <math.h>

enum {
    TEMPERATURE = 0x00,
    CONFIGURATION = 0x01,
    IDENTITY = 0x0f,
    REGISTERS,
};

enum {
    DATA_READY = 0x2000, /* in CONFIGURATION */
    MODE = 0x0c00,
    WRITABLE = 0x0ffc,
};

#define NOISE_C 0.008

static unsigned get(const struct model *model, size_t reg)
{
    return model->memory.registers[2 * reg] << 8 | model->memory.registers[2 * reg + 1];
}

static void put(struct model *model, size_t reg, unsigned word)
{
    model->memory.registers[2 * reg] = word >> 8 & 0xff;
    model->memory.registers[2 * reg + 1] = word & 0xff;
}

static void power_on(struct model *model)
{
    put(model, TEMPERATURE, 0x8000);
    put(model, CONFIGURATION, 0x03a0);
}

static double rate_hz(const struct model *model)
{
    static const double cycles_s[] = {0.0155, 0.125, 0.25, 0.5, 1, 4, 8, 16};
    unsigned configuration = get(model, CONFIGURATION);

    return configuration & MODE ? 0 : 1 / cycles_s[configuration >> 7 & 7];
}

static void convert(struct model *model, double time_s)
{
    double celsius = wearer_skin_c(model->wearer) + NOISE_C * noise_normal(&model->noise);

    (void)time_s;
    put(model, TEMPERATURE, (uint16_t)lrint(celsius * 128));
    put(model, CONFIGURATION, get(model, CONFIGURATION) | DATA_READY);
}

static void read_word(struct model *model, uint8_t reg, uint8_t *bytes, size_t size)
{
    put(model, IDENTITY, model->fault == FAULT_WRONG_ID ? 0x0075 : 0x0117);

    unsigned word = get(model, reg % REGISTERS);

    for (size_t i = 0; i < size; i++)
        bytes[i] = i == 0 ? word >> 8 : i == 1 ? word & 0xff : 0xff;
    if (reg <= CONFIGURATION)
        put(model, CONFIGURATION, get(model, CONFIGURATION) & ~DATA_READY);
}

/* A new set-up starts a new cycle. */
static void write_word(struct model *model, uint8_t reg, uint16_t word)
{
    if (reg != CONFIGURATION)
        return;
    put(model, reg, word & WRITABLE);
    model->period_s = 0;
}

const struct model_type tmp117_model = {
    .name = "tmp117",
    .power_on = power_on,
    .rate_hz = rate_hz,
    .convert = convert,
    .read = read_word,
    .write_word = write_word,
};
