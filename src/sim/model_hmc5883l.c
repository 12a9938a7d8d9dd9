/* The HMC5883L in continuous mode. */
#include "sim/model.h"

#include <math.h>
#include <string.h>

enum {
    RATE = 0x00,
    GAIN = 0x01,
    MODE = 0x02,
    FIRST_DATA = 0x03,
    LAST_DATA = 0x08,
    STATUS = 0x09,
    IDENTITY = 0x0a,
    GAIN_IN_USE = 0xf0, /* not a register of the real one */
};

enum {
    READY = 0x01, /* in STATUS */
    LOCKED = 0x02,
};

#define NOISE_UT 0.2f
#define LIMIT 2048
#define OVERFLOWED (-4096.0f)

static void power_on(struct model *model)
{
    uint8_t *registers = model->memory.registers;

    registers[RATE] = 0x10;
    registers[GAIN] = registers[GAIN_IN_USE] = 0x20;
    registers[MODE] = 0x03;
}

static double rate_hz(const struct model *model)
{
    static const double rates_hz[] = {0.75, 1.5, 3, 7.5, 15, 30, 75, 0};
    const uint8_t *registers = model->memory.registers;

    return registers[MODE] & 3 ? 0 : rates_hz[registers[RATE] >> 2 & 7];
}

static void convert(struct model *model, double time_s)
{
    static const float counts_per_gauss[] = {1370, 1090, 820, 660, 440, 390, 330, 230};
    static const size_t order[AXES] = {AXIS_X, AXIS_Z, AXIS_Y};
    uint8_t *registers = model->memory.registers, words[MODEL_SAMPLE_BYTES];
    float ut[AXES];

    if (registers[STATUS] & LOCKED)
        return;
    model_feel_field(model, time_s, NOISE_UT, ut);
    for (size_t axis = 0; axis < AXES; axis++) {
        float counts = ut[axis] * counts_per_gauss[registers[GAIN_IN_USE] >> 5] / 100;

        model_put_signed(words + 2 * axis, fabsf(counts) < LIMIT ? counts : OVERFLOWED, INT16_MAX);
    }
    model_break_axis(model, words, LIMIT);
    for (size_t place = 0; place < AXES; place++) {
        registers[FIRST_DATA + 2 * place] = words[2 * order[place] + 1];
        registers[FIRST_DATA + 2 * place + 1] = words[2 * order[place]];
    }
    registers[GAIN_IN_USE] = registers[GAIN];
    registers[STATUS] = READY;
}

/* A burst wraps within the data, and data that is read in part stays locked. */
static void read_burst(struct model *model, uint8_t reg, uint8_t *bytes, size_t size)
{
    static const uint8_t identity[] = {0x48, 0x34, 0x33};
    uint8_t *registers = model->memory.registers;

    memcpy(registers + IDENTITY, identity, sizeof identity);
    if (model->fault == FAULT_WRONG_ID)
        registers[IDENTITY] = 0x00;
    for (size_t i = 0; i < size; i++) {
        bytes[i] = registers[reg];
        if (reg >= FIRST_DATA && reg <= LAST_DATA)
            registers[STATUS] = (registers[STATUS] & READY) | (reg == LAST_DATA ? 0 : LOCKED);
        reg = reg == LAST_DATA ? FIRST_DATA : reg + 1;
    }
}

static void write_register(struct model *model, uint8_t reg, uint8_t value)
{
    if (reg > MODE)
        return;
    model->memory.registers[reg] = value;
    model->memory.registers[STATUS] &= READY;
}

const struct model_type hmc5883l_model = {
    .name = "hmc5883l",
    .address = 0x1e,
    .power_on = power_on,
    .rate_hz = rate_hz,
    .convert = convert,
    .read = read_burst,
    .write = write_register,
};
