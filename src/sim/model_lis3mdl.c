/* The LIS3MDL in continuous mode, at its rates up to 80 Hz. */
#include "sim/model.h"

enum {
    IDENTITY = 0x0f,
    RATE = 0x20,
    RANGE = 0x21,
    MODE = 0x22,
    STATUS = 0x27,
    FIRST_DATA = 0x28,
    LAST_DATA = 0x2d,
};

enum {
    SOFT_RESET = 0x04, /* in RANGE */
    NEW_DATA = 0x08,   /* in STATUS */
    OVERRUN = 0x80,
    STEP_ON = 0x80, /* in a register's number */
};

#define RESET_S 0.01
#define NOISE_UT 0.35f
#define UT_PER_GAUSS 100

static void power_on(struct model *model)
{
    model->memory.registers[RATE] = 0x10;
    model->memory.registers[MODE] = 0x03;
}

static double rate_hz(const struct model *model)
{
    const uint8_t *registers = model->memory.registers;

    return registers[MODE] & 3 ? 0 : 0.625 * (1 << (registers[RATE] >> 2 & 7));
}

static void convert(struct model *model, double time_s)
{
    static const float counts_per_gauss[] = {6842, 3421, 2281, 1711};
    uint8_t *registers = model->memory.registers;
    float counts_per_ut = counts_per_gauss[registers[RANGE] >> 5 & 3] / UT_PER_GAUSS;
    float ut[AXES];

    model_feel_field(model, time_s, NOISE_UT, ut);
    for (size_t axis = 0; axis < AXES; axis++)
        model_put_signed(registers + FIRST_DATA + 2 * axis, ut[axis] * counts_per_ut,
                         INT16_MAX + 1);
    model_break_axis(model, registers + FIRST_DATA, INT16_MAX + 1);
    registers[STATUS] = registers[STATUS] & NEW_DATA ? NEW_DATA | OVERRUN : NEW_DATA;
}

/* A burst stays on its register unless it asks to step on, and then wraps within the data. */
static void read_burst(struct model *model, uint8_t reg, uint8_t *bytes, size_t size)
{
    uint8_t *registers = model->memory.registers;
    uint8_t at = reg & ~STEP_ON;

    registers[IDENTITY] = model->fault == FAULT_WRONG_ID ? 0x00 : 0x3d;
    for (size_t i = 0; i < size; i++) {
        bytes[i] = registers[at];
        if (at == LAST_DATA)
            registers[STATUS] = 0;
        if (reg & STEP_ON)
            at = at == LAST_DATA ? FIRST_DATA : at + 1;
    }
}

static void write_register(struct model *model, uint8_t reg, uint8_t value)
{
    if (model->now_s < model->memory.busy_until_s)
        return;
    if (reg == RANGE && value & SOFT_RESET) {
        model_power_cycle(model);
        model->memory.busy_until_s = model->now_s + RESET_S;
    } else {
        model->memory.registers[reg] = value;
    }
}

const struct model_type lis3mdl_model = {
    .name = "lis3mdl",
    .address = 0x1c,
    .power_on = power_on,
    .rate_hz = rate_hz,
    .convert = convert,
    .read = read_burst,
    .write = write_register,
};
