#include "optical/handover.h"

#include <math.h>

#include "optical/rate_score.h"

#define LONGEST_INTERVAL_S 0.25
#define SILENCE_S 1.5
/* No body gives as much, and squares of far more would overflow. */
#define MAX_G 1000

/* So many of the window's seconds, above either level, are motion. */
#define BRISK_SECONDS 4
#define GENTLE_SECONDS 7

/* A rate this old still tells the tracker where to start. */
#define FRESH_S 10
/* After the last movement the tracker may lead for this long. */
#define HAND_BACK_S 15
#define AGREEMENT_BPM 3
#define IMITATION 0.5
/* Movement that explains less of the light than this leaves clear beats as they are. */
#define HARMLESS_SHARE 0.2
#define HARMLESS_WINDOW_SHARE 0.5 /* a fit to one window explains some of anything */
/* Light of which the movement leaves no more than this has no beats of its own. */
#define SWAMPED_SHARE 0.1
#define CLEAR_BEATS 0.75

bool handover_init(struct handover *handover)
{
    *handover = (struct handover){
        .acceleration.time_s = -INFINITY,
        .stirred_at_s = -INFINITY,
        .moved_at_s = -INFINITY,
        .tracked_at_s = -INFINITY,
        .sure_at_s = -INFINITY,
    };
    return motion_pulse_init(&handover->tracker);
}

void handover_free(struct handover *handover)
{
    motion_pulse_free(&handover->tracker);
}

void handover_push_motion(struct handover *handover, const struct sample *acceleration)
{
    struct motion_stream *stream = &handover->acceleration;
    const float *g = acceleration->value;
    double interval_s = acceleration->time_s - stream->time_s;

    if (!(fabsf(g[AXIS_X]) + fabsf(g[AXIS_Y]) + fabsf(g[AXIS_Z]) < MAX_G) || !(interval_s > 0))
        return;
    if (interval_s > LONGEST_INTERVAL_S || (acceleration->flags & SAMPLE_AFTER_GAP))
        motion_stream_start(stream, AXES, acceleration->time_s, g);
    else
        motion_stream_push(stream, acceleration->time_s, g);
}

struct motion_stream *handover_light_stream(struct handover *handover, double time_s)
{
    if (time_s - handover->acceleration.time_s <= SILENCE_S)
        return &handover->light;
    motion_stream_stop(&handover->light);
    return NULL;
}

void handover_watch(struct handover *handover, const struct motion_settings *settings, double now_s)
{
    const struct motion_stream *stream = &handover->acceleration;
    double known_s = fmin(motion_stream_seconds(stream), WAVE_WINDOW_S);
    int gentle = 0, brisk = 0;

    handover->is_stirring = handover->is_jolted = false;
    for (size_t age_s = 0; age_s < WAVE_WINDOW_S && now_s - stream->time_s <= SILENCE_S; age_s++) {
        double level_g = motion_stream_level(stream, age_s);

        gentle += level_g >= settings->gentle_g;
        brisk += level_g >= settings->brisk_g;
        if (age_s == 0) {
            handover->is_stirring = gentle || brisk;
            handover->is_jolted = brisk;
        }
    }
    handover->is_moving = brisk >= BRISK_SECONDS || gentle >= GENTLE_SECONDS;
    /* Just after a start or a gap, the seconds that there are must speak for the rest. */
    if (known_s < GENTLE_SECONDS && gentle > 0 && gentle >= round(known_s))
        handover->is_moving |= known_s >= BRISK_SECONDS || now_s - handover->moved_at_s < SILENCE_S;
    if (handover->is_stirring)
        handover->stirred_at_s = now_s;
    if (handover->is_moving)
        handover->moved_at_s = now_s;
}

static bool is_trusted(const struct reading *pulse)
{
    return reading_has_value(pulse) && pulse->confidence >= PULSE_TRUSTED;
}

/* These leave the light unfit for either method. Clipped crests only spoil the beats. */
static bool is_blind(enum reason reason)
{
    return reason == REASON_NO_SENSOR || reason == REASON_NO_DATA || reason == REASON_NO_FINGER;
}

static struct reading track(struct handover *handover, const struct motion_settings *settings,
                            double now_s)
{
    struct motion_window window;

    if (!motion_window_take(&window, &handover->light, &handover->acceleration))
        return reading_absent(REASON_SETTLING);
    if (now_s - handover->tracked_at_s > SILENCE_S)
        motion_pulse_start(&handover->tracker,
                           now_s - handover->sure_at_s <= FRESH_S ? handover->sure_bpm : NAN);
    handover->tracked_at_s = now_s;

    struct motion_estimate estimate =
        motion_pulse_update(&handover->tracker, settings, handover->activity, &window);

    if (isnan(estimate.bpm))
        return reading_absent(REASON_NO_PULSE);
    return reading_of(estimate.bpm, SOURCE_OPTICAL_MOTION, estimate.confidence);
}

/* Steps and taps make fine beats. Only a tracker that has followed the pulse there can tell. */
static bool may_be_movement(const struct handover *handover, const struct reading *beats,
                            const struct reading *tracked, double now_s)
{
    const struct evidence *evidence = &handover->tracker.evidence;

    if (!reading_has_value(tracked))
        return handover->is_moving;
    if (now_s - handover->stirred_at_s < WAVE_WINDOW_S && evidence->window_left < SWAMPED_SHARE)
        return true;
    if (handover->is_moving &&
        (1 - evidence->memory_left > HARMLESS_SHARE ||
         1 - evidence->window_left > HARMLESS_WINDOW_SHARE || beats->confidence < CLEAR_BEATS))
        return true;
    return (handover->is_moving || handover->is_stirring) &&
           likeness_to_movement(evidence, beats->value) > IMITATION &&
           !(is_trusted(tracked) && fabs(beats->value - tracked->value) <= AGREEMENT_BPM);
}

static bool tracker_should_lead(const struct handover *handover, const struct reading *beats,
                                const struct reading *tracked, double now_s)
{
    bool is_handing_back = handover->tracker_leads && now_s - handover->stirred_at_s <= HAND_BACK_S;

    if (is_trusted(beats) && may_be_movement(handover, beats, tracked, now_s))
        return true;
    if (!is_trusted(tracked))
        return handover->is_moving && !is_trusted(beats);
    if (handover->is_moving)
        return true;
    if (!is_trusted(beats))
        return handover->is_stirring || is_handing_back;
    /* As motion begins and ends, the beats count only if they agree. */
    return fabs(beats->value - tracked->value) > AGREEMENT_BPM &&
           (handover->is_jolted ||
            (is_handing_back && now_s - handover->moved_at_s <= HAND_BACK_S));
}

struct reading handover_choose(struct handover *handover, const struct optical_settings *settings,
                               struct reading beats, bool has_stopped, double now_s)
{
    bool is_blocked = is_blind(beats.reason) || (has_stopped && !handover->is_moving);
    bool wants_guess = settings->min_confidence < PULSE_TRUSTED && !is_trusted(&beats);
    struct reading tracked = reading_absent(REASON_SETTLING), pulse = beats;

    if (is_blind(beats.reason))
        motion_stream_stop(&handover->light);
    if (!is_blocked &&
        (now_s - handover->stirred_at_s <= WAVE_WINDOW_S || handover->tracker_leads || wants_guess))
        tracked = track(handover, &settings->motion, now_s);
    handover->tracker_leads = !is_blocked && tracker_should_lead(handover, &beats, &tracked, now_s);
    if (handover->tracker_leads) {
        pulse = reading_has_value(&tracked) || beats.reason != REASON_CLIPPED ? tracked : beats;
    } else if (wants_guess && reading_has_value(&tracked)) {
        /* At rest only beats can prove a pulse, but the tracker guesses better. */
        pulse = tracked;
        pulse.confidence *= PULSE_TRUSTED * (1 - 1e-6);
    }
    if (is_trusted(&pulse)) {
        handover->sure_bpm = pulse.value;
        handover->sure_at_s = now_s;
    } else if (is_blocked) {
        handover->sure_at_s = -INFINITY;
    }
    return pulse;
}
