#include "config/table.h"

static const struct setting_section sections[] = {
    {.name = "activity",
     .help = "How the kind of activity is told from the last 8 seconds of acceleration between "
             "0.7 and 3 Hz. The first of run, walk and cycle that holds is taken, or else rest. "
             "Levels are rms, in g."},
};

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
};

const struct setting_topic exercise_topic = {
    .sections = sections,
    .section_count = COUNT_OF(sections),
    .keys = keys,
    .key_count = COUNT_OF(keys),
};
