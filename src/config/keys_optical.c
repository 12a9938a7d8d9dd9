#include "config/table.h"

static bool parse_calibration(const char *text, void *target, struct error *error)
{
    return calibration_parse(text, target, error);
}

/* The first two of enum site. */
static const char *const optical_sites[] = {"finger", "wrist", NULL};

static const struct setting_section sections[] = {
    {.name = "pulse", .help = "When a pulse is shown."},
    {.name = "spo2", .help = "How SpO2 is worked out from red and infrared light."},
};

static const struct setting keys[] = {
    {"optical", "site", SETTING_CHOICE, SETTING_AT(monitor.optical.site), .initial = "finger",
     .choices = optical_sites, .help = "Where the sensor is worn."},
    {"optical", "swap_leds", SETTING_FLAG, SETTING_AT(monitor.optical.swap_leds), .initial = "no",
     .help = "Exchanges red and infrared, for boards that deliver them the wrong way round. "
             "Set it if SpO2 is missing with the reason swapped_leds."},
    {"optical", "contact_floor", SETTING_NUMBER, SETTING_AT(monitor.optical.contact_floor_counts),
     .initial = "20000", .min = 0, .max = 1e9,
     .help = "Less infrared than this many counts means that no finger is there. The default "
             "suits an 18-bit sensor at its usual LED current. It is not used at the wrist."},
    {"pulse", "min_confidence", SETTING_NUMBER, SETTING_AT(monitor.optical.min_confidence),
     .initial = "0.5", .min = 0, .max = 1,
     .help = "A pulse with less confidence than this is not shown. With 0 there is always an "
             "answer while light arrives from skin, and it may be far off."},
    {"pulse", "min_perfusion", SETTING_NUMBER, SETTING_AT(monitor.optical.min_perfusion_percent),
     .initial = "0.01", .min = 0, .max = 10,
     .help = "Beats that change the light by less than this percentage are taken for noise."},
    {"pulse", "max_perfusion", SETTING_NUMBER, SETTING_AT(monitor.optical.max_perfusion_percent),
     .initial = "25", .min = 10, .max = 1000,
     .help = "Beats that change the light by more than this percentage are taken for a finger "
             "that moves on the sensor."},
    {"pulse", "loose_shift", SETTING_NUMBER, SETTING_AT(monitor.optical.loose_shift_percent),
     .initial = "1.5", .min = 0.1, .max = 100,
     .help = "When no pulse is found and the light has shifted by this percentage from one "
             "second to the next, the reason given is a loose sensor."},
    {"spo2", "calibration", SETTING_CUSTOM, SETTING_AT(monitor.optical.calibration),
     .parse = parse_calibration,
     .allowed = "2 to 20 pairs R:SpO2 with R rising and SpO2 falling, as in 0.4:100 0.7:90 1.3:70",
     .help = "Turns the ratio of ratios, R, into SpO2, along straight lines between the pairs. "
             "Without a table the chip maker's curve is used, and SpO2 is marked uncalibrated."},
    {"spo2", "min_correlation", SETTING_NUMBER, SETTING_AT(monitor.optical.min_correlation),
     .initial = "0.8", .min = 0, .max = 1,
     .help = "Red and infrared pulse waves that agree less than this give no SpO2."},
    {"spo2", "max_ratio", SETTING_NUMBER, SETTING_AT(monitor.optical.max_ratio), .initial = "1.5",
     .min = 1, .max = CALIBRATION_MAX_RATIO,
     .help = "An R above this gives no SpO2: the reason is swapped_leds if it has been so from "
             "first contact, and below_range if it has climbed there."},
};

const struct setting_topic optical_topic = {
    .sections = sections,
    .section_count = COUNT_OF(sections),
    .keys = keys,
    .key_count = COUNT_OF(keys),
};
