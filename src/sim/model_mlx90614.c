/* The MLX90614: words with a PEC, and nothing valid just after power-on. */
#include "sim/model.h"

#include <math.h>

#include "bus/i2c.h"

enum {
    OWN_TEMPERATURE = 0x06,
    OBJECT_TEMPERATURE = 0x07,
};

#define WARM_UP_S 0.25
#define NOISE_C 0.05
#define NOT_VALID 0xffff

static void power_on(struct model *model)
{
    model->memory.busy_until_s = model->now_s + WARM_UP_S;
}

static long word_for(struct model *model, uint8_t command)
{
    if (model->now_s < model->memory.busy_until_s || model->fault == FAULT_FROZEN ||
        (command != OWN_TEMPERATURE && command != OBJECT_TEMPERATURE))
        return NOT_VALID;
    return lrint((wearer_skin_c(model->wearer) + NOISE_C * noise_normal(&model->noise) + 273.15) *
                 50);
}

static void read_word(struct model *model, uint8_t command, uint8_t *bytes, size_t size)
{
    long word = word_for(model, command);
    uint8_t answer[3] = {word & 0xff, word >> 8};

    answer[2] = i2c_read_word_pec(model->place.address, command, answer);
    for (size_t i = 0; i < size; i++)
        bytes[i] = i < sizeof answer && model->fault != FAULT_WRONG_ID ? answer[i] : 0xff;
}

/* Any write may spoil its calibration or send it to sleep; here it is the end of it. */
static void write_anything(struct model *model, uint8_t command, uint8_t value)
{
    (void)command;
    (void)value;
    model->memory.busy_until_s = INFINITY;
}

const struct model_type mlx90614_model = {
    .name = "mlx90614",
    .power_on = power_on,
    .read = read_word,
    .write = write_anything,
};
