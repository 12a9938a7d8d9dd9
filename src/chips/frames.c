#include "chips/frames.h"

#include <math.h>

#include "chips/mcp3202.h"

#define TO_18_BITS 64
/* An amplifier stops a little short of its supply. */
#define CLIPPED_COUNTS (MCP3202_FULL_SCALE - 64)
/* An older frame of the same phase stands in for a late one, while the mean stays this young. */
#define OLDEST_MEAN_FRAMES 15

/* The dark is drawn to each colour's moment, or light that changes would pass for a pulse. */
static struct frame_light subtract_dark(const struct frame *frame)
{
    struct frame_light light = {.number = frame->number};
    float rise = (frame->counts[SLOT_DARK] - frame->dark_before) / SLOTS;

    for (int slot = 0; slot < SLOT_DARK; slot++) {
        light.counts[slot] = frame->counts[slot] - frame->dark_before - rise * (float)(slot + 1);
        light.is_clipped |= frame->counts[slot] >= CLIPPED_COUNTS;
    }
    return light;
}

static int64_t sample_of(int64_t frame_number)
{
    return frame_number / FRAMES_PER_SAMPLE;
}

bool frames_add(struct frames *frames, const struct frame *frame, struct sample *sample)
{
    float sums[SLOT_DARK] = {0};
    int64_t previous = 0, ages = 0;
    bool is_clipped = false, is_full = true;

    for (int i = 0; i < FRAMES_PER_MEAN; i++)
        previous = frames->at[i].number > previous ? frames->at[i].number : previous;
    frames->at[frame->number % FRAMES_PER_MEAN] = subtract_dark(frame);
    if (sample_of(frame->number) == sample_of(previous))
        return false;

    for (int i = 0; i < FRAMES_PER_MEAN; i++) {
        const struct frame_light *light = &frames->at[i];

        sums[SLOT_RED] += light->counts[SLOT_RED];
        sums[SLOT_IR] += light->counts[SLOT_IR];
        ages += frame->number - light->number;
        is_clipped |= light->is_clipped;
        is_full &= light->number > 0;
    }
    *sample = (struct sample){
        .flags = is_clipped ? SAMPLE_CLIPPED : 0,
        .time_s = ((double)frame->number - FRAMES_PER_MEAN / 2.0) / FRAME_RATE_HZ,
        .value = {sums[SLOT_RED] * TO_18_BITS / FRAMES_PER_MEAN,
                  sums[SLOT_IR] * TO_18_BITS / FRAMES_PER_MEAN, NAN, NAN, NAN},
    };
    return is_full && ages <= (int64_t)OLDEST_MEAN_FRAMES * FRAMES_PER_MEAN;
}
