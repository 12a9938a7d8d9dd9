#include "chips/frames.h"

#include <math.h>

#include "chips/mcp3202.h"

#define TO_18_BITS 64
/* An amplifier stops a little short of its supply. */
#define CLIPPED_COUNTS (MCP3202_FULL_SCALE - 64)
/* An older frame of the same phase stands in for a late one, with its trend, while the mean stays
 * this young. */
#define OLDEST_MEAN_FRAMES 15
/* For each 50 ms. Flicker repeats itself, and a passing shadow changes it by less than this. */
#define JUMP_COUNTS 150
/* A jump shows again one mean later, when it is compared with. */
#define JUMP_FRAMES (2 * FRAMES_PER_MEAN + 5)
/* Jumps closer than this would cut a rhythm of their own into the wave. */
#define RESTLESS_FRAMES (3 * FRAME_RATE_HZ)

/* The dark is drawn to each colour's moment, or light that changes would pass for a pulse. */
static struct frame_light subtract_dark(const struct frame *frame)
{
    struct frame_light light = {.number = frame->number,
                                .dark_rise = frame->counts[SLOT_DARK] - frame->dark_before};

    for (int slot = 0; slot < SLOT_DARK; slot++) {
        light.counts[slot] =
            frame->counts[slot] - frame->dark_before - light.dark_rise * (float)(slot + 1) / SLOTS;
        light.is_clipped |= frame->counts[slot] >= CLIPPED_COUNTS;
    }
    return light;
}

static void note_jump(struct frames *frames, int64_t number)
{
    int64_t since = number - frames->jumped;

    if (frames->jumped == 0 || since > JUMP_FRAMES) {
        frames->is_restless = frames->jumped > 0 && since < RESTLESS_FRAMES;
        frames->jumped = number;
    }
    frames->upset_until = number + FRAMES_PER_MEAN;
}

static void keep(struct frames *frames, struct frame_light light)
{
    struct frame_light *same_phase = &frames->at[light.number % FRAMES_PER_MEAN];
    float means_apart = (float)(light.number - same_phase->number) / FRAMES_PER_MEAN;

    if (same_phase->number > 0 &&
        fabsf(light.dark_rise - same_phase->dark_rise) > JUMP_COUNTS * means_apart)
        note_jump(frames, light.number);
    if (same_phase->number > frames->upset_until)
        for (int slot = 0; slot < SLOT_DARK; slot++)
            light.trend[slot] = (light.counts[slot] - same_phase->counts[slot]) / means_apart;
    *same_phase = light;
    frames->newest = light.number;
}

static bool take_mean(struct frames *frames, struct sample *sample)
{
    float sums[SLOT_DARK] = {0};
    int64_t ages = 0;

    *sample = (struct sample){
        .time_s = ((double)frames->newest - FRAMES_PER_MEAN / 2.0) / FRAME_RATE_HZ,
        .value = {NAN, NAN, NAN, NAN, NAN},
    };
    for (const struct frame_light *light = frames->at; light < frames->at + FRAMES_PER_MEAN;
         light++) {
        if (light->number == 0)
            return false;

        int64_t age = frames->newest - light->number;

        for (int slot = 0; slot < SLOT_DARK; slot++)
            sums[slot] += light->counts[slot] + (age < FRAMES_PER_MEAN ? 0 : light->trend[slot]);
        ages += age;
        sample->flags |= light->is_clipped ? SAMPLE_CLIPPED : 0;
    }

    /* The last level stands, and the methods are told that a step here is no beat. */
    bool is_upset = frames->newest <= frames->upset_until;

    if (is_upset)
        sample->flags |= frames->is_restless ? SAMPLE_CLIPPED : SAMPLE_GAIN_CHANGED;
    for (int slot = 0; slot < SLOT_DARK; slot++) {
        if (!is_upset)
            frames->last_counts[slot] = sums[slot] * TO_18_BITS / FRAMES_PER_MEAN;
        sample->value[slot] = frames->last_counts[slot];
    }
    return ages <= (int64_t)OLDEST_MEAN_FRAMES * FRAMES_PER_MEAN;
}

bool frames_add(struct frames *frames, const struct frame *frame, struct sample *sample)
{
    bool is_due = frame->number / FRAMES_PER_SAMPLE != frames->newest / FRAMES_PER_SAMPLE;

    keep(frames, subtract_dark(frame));
    return is_due && take_mean(frames, sample);
}
