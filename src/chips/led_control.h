/*
 * Chooses the LED currents: enough light for a clean wave, no clipping, and a glimmer while there
 * is no skin. Every change disturbs the wave, so it jumps to the right level and then stays.
 */
#pragma once

#include "chips/sensor_settings.h"

#define LEDS 3 /* at most */
#define LED_MA_PER_STEP 0.2
#define LED_USUAL_STEPS 35 /* 7 mA: the current to which all light is scaled */
/* A little under the top of 18 bits, which not every part reaches. */
#define LED_CLIPPED_COUNTS 261000

struct led_control {
    int count;       /* of those that are lit */
    int steps[LEDS]; /* the currents that it wants */
    int max_steps;
    double skin_counts;
    int dark_blocks; /* in a row */
    int skin_blocks; /* in a row, as far as it matters */
    /* The block being gathered. */
    int samples;
    double sum[LEDS];
    bool clipped[LEDS];
};

void led_control_init(struct led_control *control, const struct led_settings *settings);
/* Takes a sample that was lit by the present currents. */
void led_control_add(struct led_control *control, const float *counts);
/* Returns whether it changed `steps`. */
bool led_control_update(struct led_control *control);
/* What the counts would have been at the usual current. */
float led_control_scaled(const struct led_control *control, int led, float counts);
