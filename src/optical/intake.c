#include "optical/intake.h"

#include <math.h>
#include <stdint.h>

#include "base/macros.h"

#define SLOWEST_INTERVAL_S 0.05
#define INTERVAL_WEIGHT 0.05
/* A gap is more than jitter or a stray lost sample can explain, and enough to hide an upstroke. */
#define GAP_INTERVALS 3.5
#define SHORTEST_GAP_S 0.06
#define SILENCE_S 1.5
#define DARKNESS_STANDS_S 1
/* A dead second LED flickers about zero, which must not start the wave again and again. */
#define DEAD_LED_S 15
/* No converter gives as much, and squares of more would overflow. */
#define MAX_COUNTS 1e12f
/* The chip averages across a change of current, so the step may spread to the next samples. */
#define GAIN_STEP_INTERVALS 2
#define GAIN_STEP_MARGIN_S 0.015

/* Longer than the slowest beat, since a wave may clip only at its crests. */
#define CLIPPING_STANDS_S 2.2
#define NARROWEST_FULL_SCALE 65535
/* Narrower converters' limits are ordinary levels for this one, and need a longer flat. */
#define FINGER_FULL_SCALE 262143
/* Coarser resolutions are left-justified, so they top out up to this far under full scale. */
#define UNUSED_LOW_BITS 7u
/* A smooth wave creeps onto a flat top by single counts; a clipped one runs into it. */
#define PLATEAU_ENTRY_COUNTS 12
#define PLATEAU_REPEATS 4
#define PLATEAU_S 0.12
/* Longer than any crest. */
#define PINNED_S 1.5

void intake_init(struct intake *intake)
{
    *intake = (struct intake){
        .time_s = -INFINITY,
        .interval_s = SLOWEST_INTERVAL_S,
        .dark_at_s = -INFINITY,
        .second_dark_at_s = -INFINITY,
        .clipped_at_s = -INFINITY,
    };
}

static bool is_present(float counts)
{
    return fabsf(counts) < MAX_COUNTS;
}

static struct light_choice choose_channels(const float *counts)
{
    struct light_choice choice = {0};
    static const int greens[] = {LIGHT_GREEN, LIGHT_GREEN2};
    bool red = is_present(counts[LIGHT_RED]);

    if (is_present(counts[LIGHT_IR]))
        choice.source[choice.count++] = LIGHT_IR;
    /* Red is the weakest, so it never leads; but as second it makes SpO2 possible. */
    for (size_t i = 0; i < COUNT_OF(greens); i++)
        if (choice.count + red < WAVE_CHANNELS && is_present(counts[greens[i]]))
            choice.source[choice.count++] = greens[i];
    if (red)
        choice.source[choice.count++] = LIGHT_RED;
    return choice;
}

static bool has_channels(const struct light_choice *choice, const float *counts)
{
    for (size_t i = 0; i < choice->count; i++)
        if (!is_present(counts[choice->source[i]]))
            return false;
    return true;
}

static bool is_full_scale(float counts)
{
    if (counts < NARROWEST_FULL_SCALE - UNUSED_LOW_BITS)
        return false;

    uint64_t filled = (uint64_t)counts | UNUSED_LOW_BITS;

    return (filled & (filled + 1)) == 0;
}

static void follow_plateau(struct plateau *plateau, double time_s, float counts)
{
    if (counts != plateau->counts)
        *plateau = (struct plateau){counts, counts - plateau->counts, time_s, 0};
    else if (plateau->repeats < PLATEAU_REPEATS)
        plateau->repeats++;
}

/* Recordings carry no flag, so clipping has to be known by its flat top. */
static bool looks_clipped(const struct plateau *own, const struct plateau *other, double time_s)
{
    if (own->repeats == 0)
        return false;
    if (own->repeats < PLATEAU_REPEATS || time_s - own->since_s < PLATEAU_S)
        return own->repeats > 1 && own->counts > FINGER_FULL_SCALE - UNUSED_LOW_BITS - 1 &&
               is_full_scale(own->counts);
    if (is_full_scale(own->counts))
        return true;
    /* At an unknown limit, the other channel either goes on moving or is pinned there too. */
    return own != other && own->entry_step >= PLATEAU_ENTRY_COUNTS &&
           (other->repeats == 0 || other->counts == own->counts);
}

static bool is_clipped(struct intake *intake, const struct sample *sample, const float *counts)
{
    struct plateau *plateaus = intake->plateaus;
    size_t last = intake->choice.count - 1;

    for (size_t i = 0; i <= last; i++)
        follow_plateau(&plateaus[i], sample->time_s, counts[intake->choice.source[i]]);
    return (sample->flags & SAMPLE_CLIPPED) ||
           looks_clipped(&plateaus[0], &plateaus[last], sample->time_s) ||
           looks_clipped(&plateaus[last], &plateaus[0], sample->time_s);
}

static void begin_flow(struct intake *intake, struct light_choice choice, struct wave *wave,
                       struct motion_stream *stream)
{
    wave_stop(wave);
    if (stream)
        motion_stream_stop(stream);
    intake->choice = choice;
    intake->flowing = false;
    for (size_t i = 0; i < choice.count; i++)
        intake->plateaus[i] = (struct plateau){.counts = NAN};
}

/* How many of the channels, from the main one on, have light to take a logarithm of. */
static size_t count_lit(struct intake *intake, const struct optical_settings *settings,
                        const float *light)
{
    if (settings->site == SITE_WRIST)
        intake->about_zero |= light[WAVE_MAIN] < 0;
    else if (light[WAVE_MAIN] < settings->contact_floor_counts)
        return 0;
    if (intake->about_zero)
        return intake->choice.count;
    if (light[WAVE_MAIN] < 1)
        return 0;
    if (intake->choice.count == WAVE_CHANNELS && light[WAVE_SECOND] < 1)
        intake->second_dark_at_s = intake->time_s;
    return intake->time_s - intake->second_dark_at_s < DEAD_LED_S ? 1 : intake->choice.count;
}

static void feed_stream(struct intake *intake, const struct wave *wave, double time_s,
                        const float *light, struct motion_stream *stream)
{
    float level[WAVE_CHANNELS] = {0};

    if (!stream || !(wave->channels || stream->channel_count))
        return;

    bool is_new = wave->channels && wave->channels != stream->channel_count;

    for (size_t i = 0; i < WAVE_CHANNELS; i++) {
        if (is_new)
            intake->gain_steps[i] = 0;
        else if (time_s < wave->mask_until_s)
            intake->gain_steps[i] += light[i] - intake->streamed[i];
        intake->streamed[i] = light[i];
        level[i] = light[i] - intake->gain_steps[i];
    }
    if (is_new)
        motion_stream_start(stream, wave->channels, time_s, level);
    else
        motion_stream_push(stream, time_s, level);
}

static void feed_wave(struct intake *intake, const struct optical_settings *settings,
                      const float *light, struct wave *wave)
{
    size_t channels = count_lit(intake, settings, light);

    if (channels == 0) {
        intake->dark_at_s = intake->time_s;
        wave_stop(wave);
    } else if (channels != wave->channels || wave->has_level == intake->about_zero) {
        wave_start(wave, channels, !intake->about_zero, intake->time_s, light);
        intake->stretch++;
    } else {
        wave_push(wave, intake->time_s, light);
    }
}

static void subtract_ambient(const struct light_choice *choice, const float *counts, float *light)
{
    float ambient = is_present(counts[LIGHT_AMBIENT]) ? counts[LIGHT_AMBIENT] : 0;

    for (size_t i = 0; i < choice->count; i++)
        light[i] = counts[choice->source[i]] - ambient;
}

static void take_light(struct intake *intake, const struct optical_settings *settings, float *light,
                       struct wave *wave, struct motion_stream *stream)
{
    for (size_t i = 0; i < intake->choice.count; i++) {
        if (intake->flowing)
            light[i] = despiker_step(&intake->despikers[i], light[i]);
        else
            intake->despikers[i] = despiker_start(light[i]);
    }
    if (intake->flowing) {
        feed_wave(intake, settings, light, wave);
        feed_stream(intake, wave, intake->time_s, light, stream);
    }
    intake->flowing = true;
}

void intake_push(struct intake *intake, const struct optical_settings *settings,
                 const struct sample *sample, struct wave *wave, struct motion_stream *stream)
{
    struct sample fitted = *sample;
    const float *counts = fitted.value;
    float light[WAVE_CHANNELS] = {0};
    double interval_s = sample->time_s - intake->time_s;

    if (settings->swap_leds) {
        fitted.value[LIGHT_RED] = sample->value[LIGHT_IR];
        fitted.value[LIGHT_IR] = sample->value[LIGHT_RED];
    }

    struct light_choice choice = choose_channels(counts);
    bool gap = (sample->flags & SAMPLE_AFTER_GAP) ||
               (interval_s > SHORTEST_GAP_S && interval_s > GAP_INTERVALS * intake->interval_s);

    if (!(interval_s > 0) || choice.count == 0)
        return;
    if (gap || choice.count > intake->choice.count)
        begin_flow(intake, choice, wave, stream);
    else if (!has_channels(&intake->choice, counts))
        return; /* a lost sample; if the channel stays away, the gap starts us again without it */
    intake->interval_s +=
        INTERVAL_WEIGHT *
        ((interval_s < SLOWEST_INTERVAL_S ? interval_s : SLOWEST_INTERVAL_S) - intake->interval_s);
    if (sample->flags & SAMPLE_GAIN_CHANGED)
        wave_mask_until(wave, sample->time_s + GAIN_STEP_INTERVALS * intake->interval_s +
                                  GAIN_STEP_MARGIN_S);
    subtract_ambient(&intake->choice, counts, light);
    if (is_clipped(intake, sample, counts)) {
        intake->clipped_at_s = sample->time_s;
        intake->flowing = false;
        wave_stop(wave);
        if (stream && sample->time_s - intake->plateaus[WAVE_MAIN].since_s > PINNED_S)
            motion_stream_stop(stream);
        feed_stream(intake, wave, sample->time_s, light, stream);
    } else {
        take_light(intake, settings, light, wave, stream);
    }
    intake->time_s = sample->time_s;
}

enum reason intake_obstacle(const struct intake *intake, double now_s)
{
    if (intake->choice.count == 0)
        return REASON_NO_SENSOR;
    if (now_s - intake->time_s > SILENCE_S)
        return REASON_NO_DATA;
    if (!intake->about_zero && intake->time_s - intake->dark_at_s < DARKNESS_STANDS_S &&
        intake->dark_at_s > intake->clipped_at_s)
        return REASON_NO_FINGER;
    if (intake->time_s - intake->clipped_at_s < CLIPPING_STANDS_S)
        return REASON_CLIPPED;
    return REASON_NONE;
}

bool intake_has_red_and_ir(const struct intake *intake)
{
    return intake->choice.count == WAVE_CHANNELS && intake->choice.source[WAVE_MAIN] == LIGHT_IR &&
           intake->choice.source[WAVE_SECOND] == LIGHT_RED && !intake->about_zero;
}
