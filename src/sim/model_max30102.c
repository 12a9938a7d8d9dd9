/* The MAX30102; and the MAX30101 and MAX30105, which also have a green LED. */
#include "sim/model.h"

#include <math.h>
#include <string.h>

enum {
    STATUS = 0x00,
    ENABLE = 0x02,
    WRITE_POINTER = 0x04,
    OVERFLOWS = 0x05,
    READ_POINTER = 0x06,
    DATA = 0x07,
    FIFO_CONFIG = 0x08,
    MODE = 0x09,
    CONVERTER = 0x0a,
    FIRST_CURRENT = 0x0c,
    FIRST_SLOTS = 0x11,
    PART = 0xff,
};

enum {
    POWER_READY = 0x01, /* in STATUS */
    ALMOST_FULL = 0x80,
    ROLLOVER = 0x10, /* in FIFO_CONFIG */
    RESET = 0x40,    /* in MODE */
    SHUTDOWN = 0x80,
};

#define MAX_SLOTS 3
#define RESET_S 0.001
#define FULL_SCALE_COUNTS 262143
#define DARK_COUNTS 30
#define NOISE_COUNTS 12
/* An LED's yield falls with its current, so scaling by the current leaves a step. */
#define DROOP_PER_MA 0.002f

static void power_on(struct model *model)
{
    model->memory.registers[STATUS] = POWER_READY;
}

/* Returns how many slots are lit, and the LED of each: 0 red, 1 infrared, 2 green. */
static size_t lit_leds(const struct model *model, int leds[MAX_SLOTS])
{
    const uint8_t *registers = model->memory.registers;
    int mode = registers[MODE] & (SHUTDOWN | 0x07);
    int codes = mode == 2 ? 0x01 : mode == 3 ? 0x21 : 0;
    size_t count = 0;

    if (mode == 7)
        codes = registers[FIRST_SLOTS] | registers[FIRST_SLOTS + 1] << 8;
    for (; count < MAX_SLOTS && codes & 3; codes >>= 4)
        leds[count++] = (codes & 3) - 1;
    return count;
}

static double rate_hz(const struct model *model)
{
    static const double rates_hz[] = {50, 100, 200, 400, 800, 1000, 1600, 3200};
    static const int averages[] = {1, 2, 4, 8, 16, 32, 32, 32};
    const uint8_t *registers = model->memory.registers;
    int leds[MAX_SLOTS];

    if (!lit_leds(model, leds))
        return 0;
    return rates_hz[registers[CONVERTER] >> 2 & 7] / averages[registers[FIFO_CONFIG] >> 5] *
           (1 + model->wearer->scene.optical_clock_error_percent / 100);
}

static long digitise(struct model *model, float na)
{
    int converter = model->memory.registers[CONVERTER];
    float counts_per_na = (float)(128 >> (converter >> 5 & 3));
    int unused_bits = 3 - (converter & 3);
    long counts =
        lrintf(na * counts_per_na + DARK_COUNTS + NOISE_COUNTS * noise_normal(&model->noise));

    counts = counts < 0 ? 0 : counts > FULL_SCALE_COUNTS ? FULL_SCALE_COUNTS : counts;
    return counts >> unused_bits << unused_bits;
}

static void convert(struct model *model, double time_s)
{
    uint8_t *registers = model->memory.registers;
    float na_per_ma[WEARER_COLOURS];
    int leds[MAX_SLOTS];
    size_t slots = lit_leds(model, leds);

    if (model->memory.fifo_count == MODEL_FIFO_DEPTH) {
        registers[OVERFLOWS] += registers[OVERFLOWS] < 31;
        if (!(registers[FIFO_CONFIG] & ROLLOVER))
            return;
    }
    wearer_light(model->wearer, time_s, na_per_ma);
    if (model->type == &max30102_model)
        na_per_ma[LIGHT_GREEN] = 0;

    uint8_t *entry = model_fifo_push(model);

    if (model->memory.fifo_count == MODEL_FIFO_DEPTH - (registers[FIFO_CONFIG] & 15))
        registers[STATUS] |= registers[ENABLE] & ALMOST_FULL;
    for (size_t slot = 0; slot < slots; slot++) {
        int led = leds[slot];
        float ma = 0.2f * (float)registers[FIRST_CURRENT + led];
        int colour = model->wearer->scene.swapped_leds && led <= LIGHT_IR ? 1 - led : led;
        long counts = digitise(model, na_per_ma[colour] * ma * (1 - DROOP_PER_MA * ma));

        *entry++ = 0xfc | counts >> 16; /* the unused bits are not promised to be 0 */
        *entry++ = counts >> 8 & 0xff;
        *entry++ = counts & 0xff;
    }
}

static int write_pointer(const struct model_memory *memory)
{
    return (memory->fifo_oldest + memory->fifo_count) % MODEL_FIFO_DEPTH;
}

static uint8_t read_register(struct model *model, uint8_t reg)
{
    struct model_memory *memory = &model->memory;
    uint8_t value = memory->registers[reg];

    switch (reg) {
    case STATUS:
        memory->registers[STATUS] = 0;
        return value;
    case WRITE_POINTER:
        return write_pointer(memory);
    case READ_POINTER:
        return memory->fifo_oldest;
    case MODE:
        return model->now_s < memory->busy_until_s ? RESET : value;
    case PART:
        return model->fault == FAULT_WRONG_ID ? 0x11 : 0x15; /* the first is a MAX30100 */
    default:
        return value;
    }
}

/* A sample is popped by its first byte, so the rest of one that is read in part is lost. */
static void read_fifo(struct model *model, uint8_t *bytes, size_t size)
{
    int leds[MAX_SLOTS];
    size_t sample_size = 3 * lit_leds(model, leds);

    memset(bytes, 0, size);
    for (size_t at = 0; at < size && model->memory.fifo_count > 0; at += sample_size) {
        memcpy(bytes + at, model_fifo_pop(model),
               size - at < sample_size ? size - at : sample_size);
        model->memory.registers[OVERFLOWS] = 0;
    }
}

static void read_burst(struct model *model, uint8_t reg, uint8_t *bytes, size_t size)
{
    for (; size > 0 && reg != DATA; size--)
        *bytes++ = read_register(model, reg++);
    read_fifo(model, bytes, size);
}

/* A rate that is too high for the pulse width is lowered without a word. */
static uint8_t feasible_converter(uint8_t value)
{
    static const int top_rate_codes[] = {6, 5, 4, 3};
    int top = top_rate_codes[value & 3];

    return (value >> 2 & 7) > top ? (value & ~0x1c) | top << 2 : value;
}

static void set_pointers(struct model_memory *memory, int write_at, int read_at)
{
    memory->fifo_oldest = read_at % MODEL_FIFO_DEPTH;
    memory->fifo_count = (write_at - read_at) & (MODEL_FIFO_DEPTH - 1);
}

static void write_register(struct model *model, uint8_t reg, uint8_t value)
{
    struct model_memory *memory = &model->memory;

    if (model->now_s < memory->busy_until_s)
        return;
    if (reg == MODE && value & RESET)
        *memory = (struct model_memory){.busy_until_s = model->now_s + RESET_S};
    else if (reg == WRITE_POINTER)
        set_pointers(memory, value, memory->fifo_oldest);
    else if (reg == READ_POINTER)
        set_pointers(memory, write_pointer(memory), value);
    else
        memory->registers[reg] = reg == CONVERTER ? feasible_converter(value) : value;
}

static bool interrupt_is_low(const struct model *model)
{
    const uint8_t *registers = model->memory.registers;

    return registers[STATUS] & (registers[ENABLE] | POWER_READY);
}

#define FAMILY \
    .has_fifo = true, .power_on = power_on, .rate_hz = rate_hz, .convert = convert, \
    .read = read_burst, .write = write_register, .interrupt_is_low = interrupt_is_low

const struct model_type max30102_model = {.name = "max30102", FAMILY};
const struct model_type max30101_model = {.name = "max30101", FAMILY};
const struct model_type max30105_model = {.name = "max30105", FAMILY};
