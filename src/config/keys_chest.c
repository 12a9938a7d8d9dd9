#include "base/macros.h"
#include "config/table.h"

static const struct setting_section sections[] = {
    {.name = "chest", .help = "How heart and breathing are read from a sensor on the trunk."},
};

static const struct setting keys[] = {
    {"chest", "gate", SETTING_NUMBER, SETTING_AT(monitor.chest.gate_g_per_s), .initial = "0.5",
     .min = 0.05, .max = 100,
     .help = "The wearer counts as moving when the acceleration's slope reverses by more than "
             "this many g a second within 0.2 s. Raise it if a strong heartbeat at rest gives the "
             "reason motion; too high, and steps pass for a pulse."},
    {"chest", "max_moving", SETTING_NUMBER, SETTING_AT(monitor.chest.max_moving_percent),
     .initial = "25", .min = 0, .max = 100,
     .help = "No pulse or breathing rate is given if the wearer moved in more than this "
             "percentage of the method's window: 8 s for the pulse, 32 s for breathing."},
    {"chest", "min_heart_fit", SETTING_NUMBER, SETTING_AT(monitor.chest.min_heart_fit),
     .initial = "0.35", .min = 0.1, .max = 0.9,
     .help = "How closely the chest's vibration must repeat itself, as a correlation, to give a "
             "pulse. Under 0.3, the sensor's noise gives one now and then."},
    {"chest", "min_breath_share", SETTING_NUMBER, SETTING_AT(monitor.chest.min_breath_percent),
     .initial = "45", .min = 10, .max = 80,
     .help = "The percentage of the chest's slow tilting that must be at one rate, or at its "
             "double, to give a breathing rate."},
    {"chest", "min_life", SETTING_NUMBER, SETTING_AT(monitor.chest.min_life_g), .initial = "0.001",
     .min = 0, .max = 0.1,
     .help = "Slow tilting by more than this many g, and more than the sensor's noise, is a sign "
             "of life. Raise it if a sensor on a table is never reported as not worn."},
};

const struct setting_topic chest_topic = {
    .sections = sections,
    .section_count = COUNT_OF(sections),
    .keys = keys,
    .key_count = COUNT_OF(keys),
};
