#include "motion/movement.h"

/* Samples of any rate are averaged to this one, so that counts compare between devices. */
#define BLOCK_RATE_HZ 25.0
#define BLOCK_S (1 / BLOCK_RATE_HZ)
#define BLOCK_END_TOLERANCE_S 1e-6
/* The band leaves out breathing below and the heart's vibration above. */
#define HIGH_PASS_HZ 0.7
#define LOW_PASS_HZ 3.0
/* Wider than an ADXL345's noise in that band. */
#define DEAD_BAND_G 0.01
#define LONGEST_STEP_S 0.25

static void restart(struct movement *movement, double time_s)
{
    for (int axis = 0; axis < AXES; axis++) {
        movement->axes[axis] = (struct movement_axis){
            .high_pass = biquad_highpass(HIGH_PASS_HZ, BLOCK_RATE_HZ, BUTTERWORTH_Q),
            .low_pass = biquad_lowpass(LOW_PASS_HZ, BLOCK_RATE_HZ, BUTTERWORTH_Q),
        };
    }
    movement->has_samples = true;
    movement->has_blocks = false;
    movement->time_s = time_s;
    movement->block_end_s = time_s + BLOCK_S;
}

static bool crosses(struct movement_axis *axis, double mean_g)
{
    double filtered_g =
        biquad_step(&axis->low_pass, biquad_step(&axis->high_pass, mean_g - axis->first_g));
    int side = filtered_g > DEAD_BAND_G ? 1 : filtered_g < -DEAD_BAND_G ? -1 : axis->side;
    bool crossed = side * axis->side < 0;

    axis->side = side;
    return crossed;
}

static void end_block(struct movement *movement)
{
    for (int i = 0; i < AXES; i++) {
        struct movement_axis *axis = &movement->axes[i];
        double mean_g = axis->block_sum_gs / BLOCK_S;

        if (!movement->has_blocks)
            axis->first_g = mean_g;
        movement->sums.crossings[i] += crosses(axis, mean_g);
        movement->sums.mean_g[i] += axis->block_sum_gs;
        axis->block_sum_gs = 0;
    }
    movement->sums.covered_s += BLOCK_S;
    movement->has_blocks = true;
    movement->block_end_s += BLOCK_S;
}

static void hold_until(struct movement *movement, double time_s)
{
    for (int i = 0; i < AXES; i++)
        movement->axes[i].block_sum_gs += movement->axes[i].held_g * (time_s - movement->time_s);
    movement->time_s = time_s;
}

void movement_push(struct movement *movement, const struct sample *acceleration)
{
    double time_s = acceleration->time_s;

    if (!movement->has_samples || (acceleration->flags & SAMPLE_AFTER_GAP) ||
        time_s - movement->time_s > LONGEST_STEP_S)
        restart(movement, time_s);
    while (time_s >= movement->block_end_s - BLOCK_END_TOLERANCE_S) {
        hold_until(movement, movement->block_end_s);
        end_block(movement);
    }
    hold_until(movement, time_s);
    for (int i = 0; i < AXES; i++)
        movement->axes[i].held_g = acceleration->value[i];
}

struct movement_second movement_take_second(struct movement *movement)
{
    struct movement_second second = movement->sums;

    for (int i = 0; i < AXES && second.covered_s > 0; i++)
        second.mean_g[i] /= second.covered_s;
    movement->sums = (struct movement_second){0};
    return second;
}
