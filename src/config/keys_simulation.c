#include "config/table.h"

#include <string.h>

static const struct setting_section sections[] = {
    {.name = "simulation", .help = "The wearer and the chips of vitalsd --simulate."},
};

/* clang-format off */
#define NUMBER_KEY(key, member, usual, lowest, highest, words) \
    {"simulation", key, SETTING_NUMBER, SETTING_AT(simulation.scene.member), .initial = #usual, \
     .min = (lowest), .max = (highest), .help = (words)},
#define FLAG_KEY(key, member, usual, words) \
    {"simulation", key, SETTING_FLAG, SETTING_AT(simulation.scene.member), .initial = #usual, \
     .help = (words)},
#define CHOICE_KEY(key, member, usual, words, help_words) \
    {"simulation", key, SETTING_CHOICE, SETTING_AT(simulation.scene.member), .initial = #usual, \
     .choices = (words), .help = (help_words)},

static const struct setting keys[] = {
    SCENE_NUMBERS(NUMBER_KEY)
    SCENE_CHOICES(CHOICE_KEY)
    SCENE_FLAGS(FLAG_KEY)
    {"simulation", "magnetometer", SETTING_CHOICE, SETTING_AT(simulation.magnetometer),
     .initial = "as_set", .choices = sim_magnetometers,
     .help = "The chip that the magnetometer's board really carries, at its own address."},
    {"simulation", "seed", SETTING_INTEGER, SETTING_AT(simulation.seed), .initial = "1", .min = 0,
     .max = 1000000000, .help = "Chooses the noise. The same seed gives the same run."},
    {"simulation", "script", SETTING_TEXT, SETTING_AT(simulation.script),
     .help = "A file of lines SECONDS KEY VALUE, which change the keys above or break a chip "
             "during the run."},
};
/* clang-format on */

static bool wire_buttons(struct settings *settings, struct error *error)
{
    (void)error;
    memcpy(&settings->simulation.bedside, &settings->bedside, sizeof settings->bedside);
    return true;
}

const struct setting_topic simulation_topic = {sections, COUNT_OF(sections), keys, COUNT_OF(keys),
                                               wire_buttons};
