#include "chips/led_control.h"

#include <math.h>

#define BLOCK_SAMPLES 50
#define IDLE_STEPS 5 /* 1 mA still shows a finger far above the noise */
#define DARK_BLOCKS_TO_IDLE 4
/* Skin that has been seen is kept down to this share of skin_counts, so the LEDs do not flicker. */
#define SKIN_HYSTERESIS 0.8
#define TARGET_COUNTS 130000 /* half of full scale */
#define SETTLING_BLOCKS 4
/* Clipping hides how bright it is. A third of full scale is still inside the band. */
#define CLIPPED_DIVISOR 3

struct band {
    double low_counts, high_counts;
};

/* A new finger is brought well inside the band, so that no pulse or breath takes it out. */
static const struct band settling_band = {85000, 185000};
static const struct band holding_band = {60000, 220000};

static int limited(const struct led_control *control, double steps)
{
    return (int)fmax(1, fmin(round(steps), control->max_steps));
}

void led_control_init(struct led_control *control, const struct led_settings *settings)
{
    int count = settings->colours == COLOURS_ALL     ? LEDS
                : settings->colours == COLOURS_GREEN ? 1
                                                     : 2;

    *control = (struct led_control){.count = count,
                                    .max_steps = (int)(settings->max_ma / LED_MA_PER_STEP + 1e-6),
                                    .skin_counts = settings->skin_counts};
    for (int led = 0; led < control->count; led++)
        control->steps[led] = limited(control, LED_USUAL_STEPS);
}

void led_control_add(struct led_control *control, const float *counts)
{
    control->samples++;
    for (int led = 0; led < control->count; led++) {
        control->sum[led] += counts[led];
        control->clipped[led] |= counts[led] >= LED_CLIPPED_COUNTS;
    }
}

float led_control_scaled(const struct led_control *control, int led, float counts)
{
    return counts * LED_USUAL_STEPS / (float)control->steps[led];
}

static double mean_counts(const struct led_control *control, int led)
{
    return control->sum[led] / control->samples;
}

/* Any LED will do: on some boards they are swapped. */
static bool sees_skin(const struct led_control *control)
{
    double needed = control->skin_counts * (control->dark_blocks ? 1 : SKIN_HYSTERESIS);

    for (int led = 0; led < control->count; led++)
        if (led_control_scaled(control, led, mean_counts(control, led)) >= needed)
            return true;
    return false;
}

static double steps_on_skin(const struct led_control *control, int led)
{
    double mean = mean_counts(control, led);
    double steps = control->steps[led];
    struct band band = control->skin_blocks <= SETTLING_BLOCKS ? settling_band : holding_band;

    if (control->clipped[led])
        return steps / CLIPPED_DIVISOR;
    if (mean >= band.low_counts && mean <= band.high_counts)
        return steps;
    return steps * TARGET_COUNTS / fmax(mean, 1);
}

bool led_control_update(struct led_control *control)
{
    bool changed = false;

    if (control->samples < BLOCK_SAMPLES)
        return false;
    if (sees_skin(control)) {
        control->dark_blocks = 0;
        control->skin_blocks += control->skin_blocks <= SETTLING_BLOCKS;
    } else {
        control->skin_blocks = 0;
        control->dark_blocks += control->dark_blocks < DARK_BLOCKS_TO_IDLE;
    }

    for (int led = 0; led < control->count; led++) {
        int steps = control->steps[led];

        if (control->dark_blocks == 0)
            steps = limited(control, steps_on_skin(control, led));
        else if (control->dark_blocks == DARK_BLOCKS_TO_IDLE)
            steps = limited(control, IDLE_STEPS);
        changed |= steps != control->steps[led];
        control->steps[led] = steps;
        control->sum[led] = 0;
        control->clipped[led] = false;
    }
    control->samples = 0;
    return changed;
}
