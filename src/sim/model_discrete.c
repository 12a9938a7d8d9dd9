/* Two LEDs on GPIO lines, a photodiode with its amplifier, and an MCP3202 bit by bit. */
#include "sim/model.h"

#include <math.h>

#include "sim/sim_lines.h"

#define BIAS_COUNTS 120
#define COUNTS_PER_NA_PER_MA 6
#define USUAL_FINGER_COUNTS 1900
#define NOISE_COUNTS 1.5f
#define SETTLING_S 1e-4 /* the amplifier's time constant */
#define AMBIENT_SWING 0.5f
#define FLICKER_DEPTH 0.3f
#define FULL_SCALE 4095

/* In clocks after the start bit. */
enum {
    SINGLE_ENDED_AT = 1,
    CHANNEL_AT,
    ORDER_AT,
    NULL_BIT_AT,
    LAST_BIT_AT = NULL_BIT_AT + 12,
};

static float glow(const struct model *model, int number)
{
    if (number < 0 || number >= SIM_LINES)
        return 0;

    const struct sim_line *line = &model->lines[number];
    float left = expf((float)(fmin(0, line->changed_s - model->now_s) / SETTLING_S));

    return line->is_driven_high ? 1 - left : left;
}

static float ambient_counts(const struct model *model)
{
    const struct scene *scene = &model->wearer->scene;
    const struct shape *sine = &model->wearer->sine;

    return (float)scene->ambient_percent / 100 * USUAL_FINGER_COUNTS *
           (1 + AMBIENT_SWING * shape_at(sine, scene->ambient_hz * model->now_s)) *
           (1 + FLICKER_DEPTH * shape_at(sine, scene->flicker_hz * model->now_s));
}

static long photodiode_counts(struct model *model)
{
    const struct discrete_settings *wiring = &model->place.discrete;
    bool is_swapped = model->wearer->scene.swapped_leds;
    float na_per_ma[WEARER_COLOURS];

    wearer_light(model->wearer, model->now_s, na_per_ma);

    float led_light = glow(model, wiring->red_line) * na_per_ma[is_swapped ? LIGHT_IR : LIGHT_RED] +
                      glow(model, wiring->ir_line) * na_per_ma[is_swapped ? LIGHT_RED : LIGHT_IR];
    long counts = lrintf(BIAS_COUNTS + COUNTS_PER_NA_PER_MA * led_light + ambient_counts(model) +
                         NOISE_COUNTS * noise_normal(&model->noise));

    return counts > FULL_SCALE ? FULL_SCALE : counts;
}

/* Until the null bit nothing drives the output, which reads high here. The other input is at 0 V.
 */
static void exchange(struct model *model, uint8_t *bytes, size_t size)
{
    int clocks = -1;
    bool sees_photodiode = model->fault != FAULT_FROZEN;
    long counts = 0;

    for (size_t bit = 0; bit < 8 * size; bit++) {
        uint8_t mask = 0x80 >> bit % 8;
        bool in = bytes[bit / 8] & mask, out = true;

        clocks += clocks >= 0 || in;
        if (clocks == SINGLE_ENDED_AT)
            sees_photodiode &= in;
        else if (clocks == CHANNEL_AT)
            sees_photodiode &= in == model->place.discrete.channel;
        else if (clocks == ORDER_AT && sees_photodiode)
            counts = photodiode_counts(model);
        else if (clocks >= NULL_BIT_AT)
            out = clocks <= LAST_BIT_AT && counts >> (LAST_BIT_AT - clocks) & 1;
        bytes[bit / 8] = out ? bytes[bit / 8] | mask : bytes[bit / 8] & ~mask;
    }
}

const struct model_type discrete_model = {
    .name = "discrete",
    .spi_modes = 1 << 0 | 1 << 3,
    .top_spi_clock_hz = 900000,
    .exchange = exchange,
};
