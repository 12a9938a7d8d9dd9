/* SpO2 from the ratio of the red pulse to the infrared one, each as a share of its light. */
#pragma once

#include "base/reading.h"
#include "optical/optical_settings.h"
#include "optical/wave.h"

#define SPO2_TAPS 513

/* Sums of products of the band-passed waves. */
struct spo2_sums {
    double red_red, red_ir, ir_ir;
};

struct spo2_meter {
    float taps[SPO2_TAPS];
    unsigned long long filtered_steps; /* of the wave */
    struct spo2_sums open_second, seconds[WAVE_WINDOW_S];
    size_t open_outputs, second_count, next_second;
    bool in_range_since_contact, looked_swapped;
    unsigned healthy_seconds; /* ever: enough of them prove the wiring */
};

void spo2_init(struct spo2_meter *meter);
/* For a new stretch of the wave. */
void spo2_restart(struct spo2_meter *meter);
/* Forgets the wave so far. */
void spo2_skip(struct spo2_meter *meter, const struct wave *wave);
void spo2_lose_contact(struct spo2_meter *meter);

/* Call about once a second, on a wave of infrared and red. */
void spo2_take_wave(struct spo2_meter *meter, const struct wave *wave);
/* Call only while there is a pulse: without one the ratio means nothing. */
struct reading spo2_read(struct spo2_meter *meter, const struct optical_settings *settings);
