#include "optical/motion_pulse.h"

#include <math.h>

#include "optical/rate_score.h"

#define HARDEST_G 1.2
#define USUAL_EFFORT_S 25
/* When the effort has just risen the pulse is about to, and the other way round. */
#define DRIFT_BPM_PER_EFFORT 1.8

bool motion_pulse_init(struct motion_pulse *pulse)
{
    *pulse = (struct motion_pulse){.spectrum = evidence_spectrum_new()};
    return pulse->spectrum != NULL;
}

void motion_pulse_free(struct motion_pulse *pulse)
{
    spectrum_free(pulse->spectrum);
}

void motion_pulse_start(struct motion_pulse *pulse, double bpm)
{
    pulse->memory = (struct canceller){0};
    pulse->usual_effort = NAN;
    pulse->activity_s = 0;
    tracker_start(&pulse->tracker, bpm);
    pulse->trust = trust_start(bpm);
}

/* An activity's first minutes have less regular movement, and a pulse that changes faster. */
static struct activity_profile profile_now(struct motion_pulse *pulse,
                                           const struct motion_settings *settings,
                                           enum activity activity)
{
    struct activity_profile profile =
        settings->profiles[settings->use_profiles ? activity : ACTIVITY_REST];

    pulse->activity_s = activity == pulse->activity ? pulse->activity_s + 1 : 0;
    pulse->activity = activity;
    if (!settings->use_history)
        return profile;

    double newness = exp(-pulse->activity_s / settings->settling_s);

    for (int tooth = 0; tooth < TOOTH_KINDS; tooth++)
        profile.tooth_bpm[tooth] *= 1 + settings->early_widening * newness;
    profile.wander_bpm *= 1 + settings->early_quickening * newness;
    return profile;
}

/* Returns how far the effort is above the usual one. */
static double follow_effort(struct motion_pulse *pulse)
{
    double effort = sqrt(fmin(pulse->evidence.motion_g, HARDEST_G));

    if (isnan(pulse->usual_effort))
        pulse->usual_effort = effort;
    pulse->usual_effort += (effort - pulse->usual_effort) / USUAL_EFFORT_S;
    return effort - pulse->usual_effort;
}

struct motion_estimate motion_pulse_update(struct motion_pulse *pulse,
                                           const struct motion_settings *settings,
                                           enum activity activity,
                                           const struct motion_window *window)
{
    struct evidence *evidence = &pulse->evidence;
    float score[RATE_BINS], prior[RATE_BINS];

    if (!evidence_gather(evidence, window, pulse->spectrum,
                         settings->use_cancellation ? &pulse->memory : NULL)) {
        motion_pulse_start(pulse, NAN);
        return (struct motion_estimate){NAN, 0};
    }

    struct activity_profile profile = profile_now(pulse, settings, activity);
    double drift_bpm = DRIFT_BPM_PER_EFFORT * follow_effort(pulse);

    score_spectra(evidence, score);
    if (settings->use_comb)
        score_comb(evidence, &profile, score);
    score_prior(&profile, pulse->usual_effort, prior);
    tracker_predict(&pulse->tracker, settings->use_history ? drift_bpm : 0, profile.wander_bpm);
    tracker_observe(&pulse->tracker, score, prior);

    double bpm = tracker_rate(&pulse->tracker, score);

    return (struct motion_estimate){
        bpm, trust_update(&pulse->trust, evidence, bpm, tracker_certainty(&pulse->tracker, bpm))};
}
