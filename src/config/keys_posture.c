#include "config/table.h"

static const struct setting_section sections[] = {
    {.name = "posture", .help = "Upright or lying, and turns in bed, from a trunk accelerometer."},
    {.name = "fall", .help = "What counts as a fall. All four of the first keys must hold."},
    {.name = "wear",
     .help = "When the accelerometer is reported as not worn. This needs the thermometer."},
};

static const struct setting keys[] = {
    {"posture", "lying", SETTING_NUMBER, SETTING_AT(monitor.posture.lying_deg), .initial = "60",
     .min = 20, .max = 85, .help = "More degrees from upright than this is lying."},
    {"posture", "turn", SETTING_NUMBER, SETTING_AT(monitor.posture.turn_deg), .initial = "25",
     .min = 5, .max = 90,
     .help = "A change of position of this many degrees is a turn in bed. The default lets the "
             "30 degree tilt of nursing care count."},
    {"posture", "turn_hold", SETTING_NUMBER, SETTING_AT(monitor.posture.turn_hold_s),
     .initial = "15", .min = 1, .max = 3600,
     .help = "The seconds for which the new position must be kept."},
    {"fall", "impact", SETTING_NUMBER, SETTING_AT(monitor.fall.impact_g), .initial = "1.5",
     .min = 1.2, .max = 16, .help = "The least peak of acceleration, in g."},
    {"fall", "turn", SETTING_NUMBER, SETTING_AT(monitor.fall.turn_deg), .initial = "40", .min = 0,
     .max = 180, .help = "The least turn from before the impact to after it, in degrees."},
    {"fall", "tilt", SETTING_NUMBER, SETTING_AT(monitor.fall.tilt_deg), .initial = "40", .min = 10,
     .max = 90,
     .help = "The least angle from upright afterwards, in degrees. Under it the wearer is up."},
    {"fall", "severity", SETTING_NUMBER, SETTING_AT(monitor.fall.severity_m_s), .initial = "0.8",
     .min = 0, .max = 10,
     .help = "The least speed of the drop and the stop, in metres a second, weighted by how quick "
             "the turn was. Less finds softer falls, and takes lying down briskly for one."},
    {"fall", "still_down", SETTING_NUMBER, SETTING_AT(monitor.fall.still_down_s), .initial = "30",
     .min = 5, .max = 3600,
     .help = "Seconds after a fall at which a wearer who has not risen is reported still down."},
    {"fall", "up_again", SETTING_NUMBER, SETTING_AT(monitor.fall.up_again_s), .initial = "5",
     .min = 1, .max = 600, .help = "Seconds upright after which the wearer is reported up again."},
    {"wear", "cold", SETTING_NUMBER, SETTING_AT(monitor.wear.cold_c), .initial = "30", .min = 0,
     .max = 37, .help = "Under this many degrees Celsius the sensor may be off the body."},
    {"wear", "delay", SETTING_NUMBER, SETTING_AT(monitor.wear.delay_s), .initial = "60", .min = 10,
     .max = 3600,
     .help = "For how many seconds it must be cold and still, with no sign of heart or breath."},
};

const struct setting_topic posture_topic = {sections, COUNT_OF(sections), keys, COUNT_OF(keys),
                                            NULL};
