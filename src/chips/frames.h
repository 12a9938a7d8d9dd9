/*
 * Turns the discrete front end's frames of red, infrared and dark into samples. Each is the mean
 * of 50 ms, which holds whole cycles of a lamp's flicker at 100 Hz and at 120 Hz.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/sample.h"

#define FRAME_RATE_HZ 200
#define FRAMES_PER_SAMPLE 4
#define FRAMES_PER_MEAN 10

/* Each is read at its end. */
enum slot {
    SLOT_RED,
    SLOT_IR,
    SLOT_DARK,
    SLOTS,
};

/* In the converter's counts. */
struct frame {
    int64_t number; /* from 1 */
    float dark_before;
    float counts[SLOTS];
};

/* Ready when zeroed. */
struct frames {
    /* The newest for each phase of the flicker. */
    struct frame_light {
        int64_t number;
        float counts[SLOT_DARK];
        float trend[SLOT_DARK]; /* from one mean to the next */
        float dark_rise;
        bool is_clipped;
    } at[FRAMES_PER_MEAN];
    int64_t newest;
    int64_t jumped;               /* the frame in which the room's light last did */
    bool is_restless;             /* it had just done so before */
    int64_t upset_until;          /* the last frame whose mean spans that */
    float last_counts[SLOT_DARK]; /* of the last sample before that */
};

/*
 * Returns whether that made a sample. Its time counts from the end of frame 0, and its light is
 * scaled to 18 bits.
 */
bool frames_add(struct frames *frames, const struct frame *frame, struct sample *sample);
