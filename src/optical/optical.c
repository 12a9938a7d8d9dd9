#include "optical/optical.h"

#include <math.h>
#include <stdlib.h>

#include "optical/breathing.h"
#include "optical/handover.h"
#include "optical/intake.h"
#include "optical/pulse.h"
#include "optical/spo2.h"
#include "optical/tapping.h"

/* Updates come on whole seconds and the wave lags a little, hence the odd tenths. */
#define SETTLING_S 4.8
#define HOLD_S 3.1

struct optical {
    struct optical_settings settings;
    struct intake intake;
    struct wave wave;
    unsigned stretch; /* of the wave, as the finder and the meter know it */
    struct pulse_finder finder;
    struct pulse_estimate estimate;
    bool trusts_beats;
    struct handover handover;
    struct spo2_meter meter;
    struct breathing_finder breaths;
    struct held pulse, spo2, perfusion, breathing;
};

struct optical *optical_new(const struct optical_settings *settings)
{
    struct optical *optical = calloc(1, sizeof *optical);

    if (!optical)
        return NULL;
    optical->settings = *settings;
    intake_init(&optical->intake);
    spo2_init(&optical->meter);
    if (handover_init(&optical->handover))
        return optical;
    free(optical);
    return NULL;
}

void optical_free(struct optical *optical)
{
    if (optical)
        handover_free(&optical->handover);
    free(optical);
}

void optical_push(struct optical *optical, const struct sample *light)
{
    intake_push(&optical->intake, &optical->settings, light, &optical->wave,
                handover_light_stream(&optical->handover, light->time_s));
}

void optical_push_motion(struct optical *optical, const struct sample *acceleration)
{
    handover_push_motion(&optical->handover, acceleration);
}

void optical_set_activity(struct optical *optical, enum activity activity)
{
    optical->handover.activity = activity < ACTIVITY_KINDS ? activity : ACTIVITY_REST;
}

/* Only a failure that may pass by itself is covered; a finding is told at once. */
static bool may_pass(enum reason reason)
{
    return reason == REASON_SETTLING || reason == REASON_LOOSE || reason == REASON_NOISY ||
           reason == REASON_NO_PULSE;
}

static struct reading hold(struct held *held, struct reading fresh, double now_s)
{
    return reading_hold(held, fresh, may_pass(fresh.reason), HOLD_S, now_s);
}

static void follow_stretch(struct optical *optical)
{
    if (optical->stretch == optical->intake.stretch)
        return;
    optical->stretch = optical->intake.stretch;
    optical->finder = (struct pulse_finder){0};
    optical->breaths = (struct breathing_finder){0};
    spo2_restart(&optical->meter);
}

static bool has_red_and_ir(const struct optical *optical)
{
    return intake_has_red_and_ir(&optical->intake) && optical->wave.channels != 1;
}

/* However doubtful. */
static struct reading count_beats(struct optical *optical, double now_s)
{
    struct pulse_estimate *estimate = &optical->estimate;
    enum reason obstacle = intake_obstacle(&optical->intake, now_s);

    estimate->stopped = false;
    if (obstacle != REASON_NONE)
        return reading_absent(obstacle);
    if (wave_seconds(&optical->wave) < SETTLING_S)
        return reading_absent(REASON_SETTLING);
    /* What is followed in motion may be the steps, and their end is not that of the pulse. */
    if (optical->handover.is_moving)
        optical->finder.tracked_bpm = 0;
    pulse_estimate(&optical->finder, &optical->settings, &optical->wave, estimate);
    if (estimate->stopped)
        optical->pulse = optical->spo2 = optical->perfusion = optical->breathing = (struct held){0};
    if (isnan(estimate->bpm))
        return reading_absent(estimate->doubt);
    if (!optical->handover.is_moving && has_red_and_ir(optical) &&
        tapping_hides_pulse(&optical->wave, estimate->bpm)) {
        optical->finder.tracked_bpm = estimate->confidence = 0;
        estimate->doubt = REASON_MOTION;
    }
    return reading_of(estimate->bpm, SOURCE_OPTICAL, estimate->confidence);
}

static struct reading unless_doubtful(const struct optical *optical, struct reading pulse,
                                      enum reason doubt)
{
    if (reading_has_value(&pulse) && pulse.confidence < optical->settings.min_confidence)
        return reading_absent(doubt);
    return pulse;
}

/* A pulse that is shown only because the user asked for guesses supports nothing else. */
static enum reason why_no_beats(const struct optical *optical, struct reading beats)
{
    const struct handover *handover = &optical->handover;

    if (handover->tracker_leads || (handover->is_moving && reading_has_value(&beats)))
        return REASON_MOTION;
    if (!reading_has_value(&beats))
        return beats.reason;
    return beats.confidence < fmax(PULSE_TRUSTED, optical->settings.min_confidence)
               ? optical->estimate.doubt
               : REASON_NONE;
}

static struct reading measure_spo2(struct optical *optical, enum reason no_beats)
{
    if (no_beats == REASON_NO_FINGER)
        spo2_lose_contact(&optical->meter);
    /* Motion pulls R toward 1, so none of its seconds may be left in the sums. */
    if (optical->handover.is_moving ||
        (no_beats == REASON_MOTION && !optical->handover.tracker_leads))
        spo2_skip(&optical->meter, &optical->wave);
    if (no_beats != REASON_NONE && !may_pass(no_beats))
        return reading_absent(no_beats);
    if (!has_red_and_ir(optical))
        return reading_absent(REASON_NEEDS_RED_AND_IR);
    spo2_take_wave(&optical->meter, &optical->wave);
    if (no_beats != REASON_NONE)
        return reading_absent(no_beats);
    return spo2_read(&optical->meter, &optical->settings);
}

static struct reading measure_perfusion(const struct optical *optical, enum reason no_beats)
{
    if (no_beats != REASON_NONE)
        return reading_absent(no_beats);
    return reading_of(optical->estimate.perfusion_percent, SOURCE_OPTICAL,
                      optical->estimate.confidence);
}

void optical_update(struct optical *optical, double now_s, struct optical_readings *readings)
{
    follow_stretch(optical);
    handover_watch(&optical->handover, &optical->settings.motion, now_s);

    struct reading beats = count_beats(optical, now_s);
    struct reading pulse = handover_choose(&optical->handover, &optical->settings, beats,
                                           optical->estimate.stopped, now_s);
    enum reason no_beats = why_no_beats(optical, beats);
    struct reading breathing =
        breathing_update(&optical->breaths, &optical->wave, &optical->estimate, no_beats);

    optical->trusts_beats = no_beats == REASON_NONE;
    *readings = (struct optical_readings){
        .pulse = hold(&optical->pulse, unless_doubtful(optical, pulse, no_beats), now_s),
        .spo2 = hold(&optical->spo2, measure_spo2(optical, no_beats), now_s),
        .perfusion = hold(&optical->perfusion, measure_perfusion(optical, no_beats), now_s),
        .breathing = hold(&optical->breathing, breathing, now_s),
        .spo2_calibrated = optical->settings.calibration.count > 0,
    };
}

const struct beats *optical_beats(const struct optical *optical)
{
    return optical->trusts_beats ? &optical->estimate.beats : NULL;
}
