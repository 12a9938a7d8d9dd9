/* Decides which light is fit to measure, cleans it, and feeds the wave and the stream with it. */
#pragma once

#include "base/reading.h"
#include "base/sample.h"
#include "dsp/despiker.h"
#include "optical/motion_window.h"
#include "optical/optical_settings.h"
#include "optical/wave.h"

/* The light_channel behind each wave_channel. */
struct light_choice {
    size_t count;
    int source[WAVE_CHANNELS];
};

/* A run of equal samples. */
struct plateau {
    float counts;
    float entry_step;
    double since_s;
    unsigned repeats;
};

struct intake {
    struct light_choice choice; /* none before the first usable sample */
    double time_s;              /* of the latest sample, which the despikers still hold */
    double interval_s;          /* the usual one */
    bool flowing;               /* the despikers hold a sample */
    bool about_zero;            /* wrist light whose level was taken out before it got here */
    struct despiker despikers[WAVE_CHANNELS];
    struct plateau plateaus[WAVE_CHANNELS];
    double dark_at_s, second_dark_at_s, clipped_at_s; /* when last seen */
    unsigned stretch;                                 /* counts the wave's starts */
    float streamed[WAVE_CHANNELS];                    /* the latest light for the stream */
    float gain_steps[WAVE_CHANNELS];                  /* their sum, which is kept out of it */
};

void intake_init(struct intake *intake);
/* The stream, which may be NULL, goes on through clipping, for a spectrum bears that. */
void intake_push(struct intake *intake, const struct optical_settings *settings,
                 const struct sample *sample, struct wave *wave, struct motion_stream *stream);

/* Why the light of the last moments cannot be measured, or REASON_NONE. */
enum reason intake_obstacle(const struct intake *intake, double now_s);
bool intake_has_red_and_ir(const struct intake *intake);
