#include "config/table.h"

static const struct setting_section sections[] = {
    {.name = "rhythm", .help = "How rest periods and the dichotomy index I<O are worked out."},
};

static const struct setting keys[] = {
    {"rhythm", "method", SETTING_CHOICE, SETTING_AT(rhythm.method), .initial = "robust",
     .choices = rhythm_method_names,
     .help = "How rest periods are found. With patent, the steps of EP 3 389 476 are followed as "
             "printed, which finds less of each night."},
    {"rhythm", "wear_mask", SETTING_FLAG, SETTING_AT(rhythm.wear_mask), .initial = "on",
     .help = "Leaves out the time in which the sensor was not worn. Turn it off to compare with "
             "programs that use every count, or if the thermometer does not face the skin."},
    {"rhythm", "worn_above", SETTING_NUMBER, SETTING_AT(rhythm.worn_above_c), .initial = "30",
     .min = 15, .max = 40, .help = "A sensor below this many degrees Celsius is cold."},
    {"rhythm", "unworn_minutes", SETTING_INTEGER, SETTING_AT(rhythm.unworn_minutes),
     .initial = "30", .min = 1, .max = 720,
     .help = "A sensor that is cold and still for this long is not worn. For the patent method, "
             "any cold minute is not worn."},
    {"rhythm", "rest_minutes", SETTING_INTEGER, SETTING_AT(rhythm.rest_minutes), .initial = "180",
     .min = 60, .max = 720, .help = "The shortest rest period."},
    {"rhythm", "trim_minutes", SETTING_INTEGER, SETTING_AT(rhythm.trim_minutes), .initial = "60",
     .min = 0, .max = 120,
     .help = "I<O leaves out this long on each side of the start and the end of a rest period. "
             "Set 0 to compare with studies that leave out nothing."},
    {"rhythm", "quiet_share", SETTING_NUMBER, SETTING_AT(rhythm.quiet_share), .initial = "0.04",
     .min = 0, .max = 1,
     .help = "For the robust method, activity is quiet up to this share of the way from the lower "
             "to the upper quartile of three days' counts. More finds longer rest periods, and "
             "more false ones."},
    {"rhythm", "plateau_band", SETTING_INTEGER, SETTING_AT(rhythm.plateau_band), .initial = "200",
     .min = 2, .max = 100000,
     .help = "For the patent method, the height of the band in which the summed variance must "
             "stay. A device whose counts stop near 300 a minute needs about 4000."},
    {"rhythm", "least_hours", SETTING_NUMBER, SETTING_AT(rhythm.least_hours), .initial = "16",
     .min = 4, .max = 23,
     .help = "A day, or a whole record, with fewer hours of worn time has no I<O. The index over "
             "72 hours needs three times as many."},
};

const struct setting_topic rhythm_topic = {
    .sections = sections,
    .section_count = COUNT_OF(sections),
    .keys = keys,
    .key_count = COUNT_OF(keys),
};
