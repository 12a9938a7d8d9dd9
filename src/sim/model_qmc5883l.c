/* The QMC5883L; and of the QMC5883P, which has other registers, only the identity. */
#include "sim/model.h"

#include <math.h>

enum {
    LAST_DATA = 0x05,
    STATUS = 0x06,
    CONTROL = 0x09,
    RESET_CONTROL = 0x0a,
    PERIOD = 0x0b,
    IDENTITY = 0x0d,
};

enum {
    NEW_DATA = 0x01, /* in STATUS */
    OUT_OF_RANGE = 0x02,
    OVERRUN = 0x04,
    SOFT_RESET = 0x80, /* in RESET_CONTROL */
};

#define RESET_S 0.01
#define NOISE_UT 0.2f

static double rate_hz(const struct model *model)
{
    static const double rates_hz[] = {10, 50, 100, 200};
    const uint8_t *registers = model->memory.registers;
    bool runs = (registers[CONTROL] & 3) == 1 && registers[PERIOD] == 1;

    return runs ? rates_hz[registers[CONTROL] >> 2 & 3] : 0;
}

static void convert(struct model *model, double time_s)
{
    uint8_t *registers = model->memory.registers;
    float counts_per_ut = registers[CONTROL] & 0x10 ? 30 : 120;
    float ut[AXES];

    model_feel_field(model, time_s, NOISE_UT, ut);
    registers[STATUS] = registers[STATUS] & NEW_DATA ? NEW_DATA | OVERRUN : NEW_DATA;
    for (size_t axis = 0; axis < AXES; axis++) {
        model_put_signed(registers + 2 * axis, ut[axis] * counts_per_ut, INT16_MAX + 1);
        if (fabsf(ut[axis] * counts_per_ut) > INT16_MAX)
            registers[STATUS] |= OUT_OF_RANGE;
    }
    model_break_axis(model, registers, INT16_MAX + 1);
}

/* Data clears the status before a burst gets to it. */
static void read_burst(struct model *model, uint8_t reg, uint8_t *bytes, size_t size)
{
    uint8_t *registers = model->memory.registers;

    registers[IDENTITY] = model->fault == FAULT_WRONG_ID ? 0x00 : 0xff;
    for (size_t i = 0; i < size; i++, reg++) {
        bytes[i] = registers[reg];
        if (reg <= LAST_DATA)
            registers[STATUS] &= OUT_OF_RANGE;
    }
}

static void write_register(struct model *model, uint8_t reg, uint8_t value)
{
    if (model->now_s < model->memory.busy_until_s)
        return;
    if (reg == RESET_CONTROL && value & SOFT_RESET) {
        model_power_cycle(model);
        model->memory.busy_until_s = model->now_s + RESET_S;
    } else {
        model->memory.registers[reg] = value;
    }
}

const struct model_type qmc5883l_model = {
    .name = "qmc5883l",
    .address = 0x0d,
    .rate_hz = rate_hz,
    .convert = convert,
    .read = read_burst,
    .write = write_register,
};

static void read_identity_of_p(struct model *model, uint8_t reg, uint8_t *bytes, size_t size)
{
    (void)model;
    for (size_t i = 0; i < size; i++)
        bytes[i] = reg + i == 0 ? 0x80 : 0x00;
}

const struct model_type qmc5883p_model = {
    .name = "qmc5883p",
    .address = 0x2c,
    .read = read_identity_of_p,
};
