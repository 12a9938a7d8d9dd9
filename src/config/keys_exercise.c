#include "config/table.h"

static const struct setting_section sections[] = {
    {.name = "activity",
     .help = "How the kind of activity is told from the last 8 seconds of acceleration between "
             "0.7 and 3 Hz. The first of run, walk and cycle that holds is taken, or else rest. "
             "Levels are rms, in g."},
    {.name = "motion",
     .help = "The pulse from light while the wearer moves, which needs an accelerometer. "
             "Levels are the rms of a second's acceleration between 0.5 and 7 Hz, in g."},
    {.name = "profile.rest", .help = "The profile for movement that is no known activity."},
    {.name = "profile.walk", .help = "The profile of the pulse and the movement in walking."},
    {.name = "profile.run", .help = "The profile of the pulse and the movement in running."},
    {.name = "profile.cycle", .help = "The profile of the pulse and the movement in cycling."},
};

#define MOTION_AT(member) SETTING_AT(monitor.optical.motion.member)

/* clang-format off */
#define PROFILE_KEY(name, activity, key, member, value, least, most, text) \
    {"profile." name, key, SETTING_NUMBER, MOTION_AT(profiles[activity].member), \
     .initial = #value, .min = (least), .max = (most), .help = (text)}
/* clang-format on */

#define PROFILE(name, activity, lowest, highest, stride, step, higher, wander) \
    PROFILE_KEY(name, activity, "lowest", lowest_bpm, lowest, 30, 220, \
                "A slower pulse than this needs clearer evidence."), \
        PROFILE_KEY(name, activity, "highest", highest_bpm, highest, 30, 220, \
                    "A faster pulse than this needs clearer evidence."), \
        PROFILE_KEY( \
            name, activity, "stride_tooth", tooth_bpm[TOOTH_STRIDE], stride, 0.5, 30, \
            "The width (one standard deviation, in bpm) of the tooth at the stride rate."), \
        PROFILE_KEY(name, activity, "step_tooth", tooth_bpm[TOOTH_STEP], step, 0.5, 30, \
                    "The width of the tooth at the step rate, which is twice that."), \
        PROFILE_KEY(name, activity, "higher_teeth", tooth_bpm[TOOTH_HIGHER], higher, 0.5, 30, \
                    "The width of the teeth at the higher multiples."), \
        PROFILE_KEY(name, activity, "wander", wander_bpm, wander, 0.3, 8, \
                    "The bpm by which the pulse usually changes in a second. Less is smoother.")

static const struct setting keys[] = {
    {"pulse", "activity", SETTING_CHOICE, SETTING_AT(monitor.chosen_activity), .initial = "auto",
     .choices = activity_names,
     .help = "The activity whose profile guides the pulse in motion. With auto it is found from "
             "the acceleration. The MQTT command set/activity changes it until the next start."},
    {"activity", "trunk_run", SETTING_NUMBER, SETTING_AT(monitor.activity.trunk_run_g),
     .initial = "0.5", .min = 0.01, .max = 16,
     .help = "A sensor on the trunk that moves this much is running."},
    {"activity", "wrist_run", SETTING_NUMBER, SETTING_AT(monitor.activity.wrist_run_g),
     .initial = "0.24", .min = 0.01, .max = 16,
     .help = "A sensor on the wrist that moves this much is running."},
    {"activity", "walk", SETTING_NUMBER, SETTING_AT(monitor.activity.walk_g), .initial = "0.07",
     .min = 0.005, .max = 16,
     .help = "This much movement up and down is walking. Lower it for a wearer who shuffles."},
    {"activity", "cycle", SETTING_NUMBER, SETTING_AT(monitor.activity.cycle_g), .initial = "0.02",
     .min = 0.005, .max = 16,
     .help = "Steady movement that never falls under this is cycling, or something as gentle."},
    {"motion", "gentle", SETTING_NUMBER, MOTION_AT(gentle_g), .initial = "0.03", .min = 0.005,
     .max = 100,
     .help = "Seven of the last eight seconds above this are motion, in which the pulse is tracked "
             "and there is no SpO2."},
    {"motion", "brisk", SETTING_NUMBER, MOTION_AT(brisk_g), .initial = "0.09", .min = 0.005,
     .max = 100, .help = "Four of the last eight seconds above this are motion too."},
    {"motion", "cancellation", SETTING_FLAG, MOTION_AT(use_cancellation), .initial = "yes",
     .help = "Takes out of the light what the acceleration explains."},
    {"motion", "comb", SETTING_FLAG, MOTION_AT(use_comb), .initial = "yes",
     .help = "Weighs the rates at the multiples of the stride rate differently from the others."},
    {"motion", "profiles", SETTING_FLAG, MOTION_AT(use_profiles), .initial = "yes",
     .help = "Gives each activity its own profile. With no, that of rest serves for all."},
    {"motion", "history", SETTING_FLAG, MOTION_AT(use_history), .initial = "yes",
     .help = "Treats the start of an activity as the next three keys say, and expects the pulse to "
             "follow a change of effort."},
    {"motion", "settling", SETTING_NUMBER, MOTION_AT(settling_s), .initial = "60", .min = 1,
     .max = 3600, .help = "The seconds in which the effect of a change of activity fades to 37%."},
    {"motion", "early_widening", SETTING_NUMBER, MOTION_AT(early_widening), .initial = "0.3",
     .min = 0, .max = 3,
     .help = "The share by which the comb's teeth are wider just after a change."},
    {"motion", "early_quickening", SETTING_NUMBER, MOTION_AT(early_quickening), .initial = "0.3",
     .min = 0, .max = 3,
     .help = "The share by which the pulse may wander more just after a change."},
    /* The band, the three widths of teeth, and the wander. */
    PROFILE("rest", ACTIVITY_REST, 30, 220, 4, 4, 4, 1.2),
    PROFILE("walk", ACTIVITY_WALK, 50, 180, 4, 4, 4, 0.8),
    PROFILE("run", ACTIVITY_RUN, 60, 210, 5, 2.3, 4, 1.4),
    PROFILE("cycle", ACTIVITY_CYCLE, 50, 200, 4, 3, 3, 1.2),
};

static bool check_bands(struct settings *settings, struct error *error)
{
    for (int activity = 0; activity < ACTIVITY_KINDS; activity++) {
        const struct activity_profile *profile =
            &settings->monitor.optical.motion.profiles[activity];

        if (profile->lowest_bpm >= profile->highest_bpm)
            return error_set(error, "[profile.%s]: lowest (%g) must be under highest (%g)",
                             activity_names[activity], profile->lowest_bpm, profile->highest_bpm);
    }
    return true;
}

const struct setting_topic exercise_topic = {
    .sections = sections,
    .section_count = COUNT_OF(sections),
    .keys = keys,
    .key_count = COUNT_OF(keys),
    .finish = check_bands,
};
