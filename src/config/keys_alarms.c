#include "config/table.h"

/* clang-format off */
#define RULE_KEY(name, kind, key, type, member, usual) \
    "alarm." name, key, type, SETTING_AT(alarms.rules[kind].member), .initial = #usual

#define SWITCH_KEYS(name, kind, priority_) \
    {RULE_KEY(name, kind, "enabled", SETTING_FLAG, enabled, yes), \
     .help = "Whether it is raised at all."}, \
    {RULE_KEY(name, kind, "priority", SETTING_CHOICE, priority, priority_), \
     .choices = alarm_priority_names, .help = "How urgent it is."}

/* A delay is at least 2 s, so that one bad second raises nothing. */
#define DELAY_KEYS(name, kind, priority, delay, clear_delay) \
    SWITCH_KEYS(name, kind, priority), \
    {RULE_KEY(name, kind, "delay", SETTING_NUMBER, delay_s, delay), .min = 2, \
     .max = SECONDS_PER_DAY, .help = "Bad seconds before it is raised."}, \
    {RULE_KEY(name, kind, "clear_delay", SETTING_NUMBER, clear_delay_s, clear_delay), .min = 1, \
     .max = SECONDS_PER_DAY, .help = "Good seconds in a row before it clears."}

#define LIMIT_KEYS(name, kind, limit, lowest, highest, margin, unit) \
    {RULE_KEY(name, kind, "threshold", SETTING_NUMBER, threshold, limit), .min = (lowest), \
     .max = (highest), .help = "The limit, in " unit "."}, \
    {RULE_KEY(name, kind, "hysteresis", SETTING_NUMBER, hysteresis, margin), .min = 0, \
     .max = ((highest) - (lowest)) / 2.0, .help = "How far inside the limit a value is good again."}

static const struct setting keys[] = {
    {"alarm", "remind", SETTING_NUMBER, SETTING_AT(alarms.remind_s), .initial = "1800", .min = 10,
     .max = 7 * SECONDS_PER_DAY,
     .help = "Seconds after which an acknowledged alarm that still holds asks for attention "
             "again. Those of low priority do not."},
    {"alarm", "recovery", SETTING_NUMBER, SETTING_AT(alarms.recovery_s), .initial = "120", .min = 0,
     .max = SECONDS_PER_HOUR,
     .help = "Seconds after walking, running or cycling in which a high pulse or fast breathing "
             "raises nothing."},
    SWITCH_KEYS("fall", ALARM_FALL, high),
    DELAY_KEYS("still_down", ALARM_STILL_DOWN, high, 30, 2),
    SWITCH_KEYS("help", ALARM_HELP, high),
    DELAY_KEYS("spo2_low", ALARM_SPO2_LOW, high, 20, 10),
    LIMIT_KEYS("spo2_low", ALARM_SPO2_LOW, 90, 50, 100, 2, "percent"),
    DELAY_KEYS("pulse_lost", ALARM_PULSE_LOST, high, 30, 10),
    DELAY_KEYS("pulse_low", ALARM_PULSE_LOW, high, 20, 10),
    LIMIT_KEYS("pulse_low", ALARM_PULSE_LOW, 40, 30, 120, 5, "beats a minute"),
    DELAY_KEYS("pulse_high", ALARM_PULSE_HIGH, medium, 30, 10),
    LIMIT_KEYS("pulse_high", ALARM_PULSE_HIGH, 130, 60, 220, 10, "beats a minute"),
    DELAY_KEYS("breathing_low", ALARM_BREATHING_LOW, high, 60, 20),
    LIMIT_KEYS("breathing_low", ALARM_BREATHING_LOW, 8, 4, 20, 2, "breaths a minute"),
    DELAY_KEYS("breathing_high", ALARM_BREATHING_HIGH, medium, 120, 20),
    LIMIT_KEYS("breathing_high", ALARM_BREATHING_HIGH, 25, 12, 45, 3, "breaths a minute"),
    DELAY_KEYS("no_reading", ALARM_NO_READING, medium, 180, 10),
    DELAY_KEYS("temp_low", ALARM_TEMP_LOW, low, 900, 60),
    LIMIT_KEYS("temp_low", ALARM_TEMP_LOW, 30, 15, 37, 1, "degrees Celsius"),
    DELAY_KEYS("temp_high", ALARM_TEMP_HIGH, medium, 300, 60),
    LIMIT_KEYS("temp_high", ALARM_TEMP_HIGH, 38, 30, 45, 0.5, "degrees Celsius"),
    DELAY_KEYS("no_turn", ALARM_NO_TURN, low, 20, 5),
    LIMIT_KEYS("no_turn", ALARM_NO_TURN, 7200, 30, SECONDS_PER_DAY, 0, "seconds"),
    DELAY_KEYS("not_worn", ALARM_NOT_WORN, medium, 120, 10),
    DELAY_KEYS("sensor_fault", ALARM_SENSOR_FAULT, medium, 30, 10),
    DELAY_KEYS("store_fault", ALARM_STORE_FAULT, medium, 60, 10),
    SWITCH_KEYS("rhythm_low", ALARM_RHYTHM_LOW, low),
    LIMIT_KEYS("rhythm_low", ALARM_RHYTHM_LOW, 97, 0, 100, 0.5, "percent"),
    {"alarm.rhythm_low", "days", SETTING_INTEGER, SETTING_AT(alarms.rhythm_days), .initial = "3",
     .min = 1, .max = ALARM_RHYTHM_DAYS, .help = "Successive low days before it is raised."},
};
/* clang-format on */

static const struct setting_section sections[] = {
    {.name = "alarm",
     .help = "What all alarms share. Each kind has a section, and is on without it. The defaults "
             "suit a frail adult at rest; a clinician should set them for the wearer."},
    {.name = "alarm.fall", .help = "A fall, as [fall] defines it. It stays until acknowledged."},
    {.name = "alarm.still_down", .help = "The wearer has not risen since a fall."},
    {.name = "alarm.help", .help = "The button was pressed. It stays until acknowledged."},
    {.name = "alarm.spo2_low", .help = "SpO2 under the limit, or too low to measure."},
    {.name = "alarm.pulse_lost",
     .help = "The optical sensor is on the skin, at rest, and finds no beat, or a rate outside 30 "
             "to 220."},
    {.name = "alarm.pulse_low", .help = "A slow pulse."},
    {.name = "alarm.pulse_high", .help = "A fast pulse at rest."},
    {.name = "alarm.breathing_low", .help = "Slow breathing."},
    {.name = "alarm.breathing_high", .help = "Fast breathing at rest."},
    {.name = "alarm.no_reading",
     .help = "No pulse, no SpO2 from a sensor that is worn, or no breathing on a still chest. In "
             "exercise it takes eight times the delay."},
    {.name = "alarm.temp_low", .help = "Cold skin."},
    {.name = "alarm.temp_high", .help = "Hot skin. Skin is cooler than the body's core."},
    {.name = "alarm.no_turn", .help = "Lying for too long in one position."},
    {.name = "alarm.not_worn", .help = "The optical sensor or the accelerometer is off the body."},
    {.name = "alarm.sensor_fault", .help = "A fitted sensor does not work."},
    {.name = "alarm.store_fault", .help = "The database cannot be written."},
    {.name = "alarm.rhythm_low", .help = "A low I<O on successive days."},
};

static bool check_pair(const struct alarm_rule *rules, enum alarm_kind low, enum alarm_kind high,
                       struct error *error)
{
    if (!rules[low].enabled || !rules[high].enabled || rules[low].threshold < rules[high].threshold)
        return true;
    return error_set(error, "alarm.%s.threshold must be under alarm.%s.threshold",
                     alarm_kind_names[low], alarm_kind_names[high]);
}

static bool check_limits(struct settings *settings, struct error *error)
{
    const struct alarm_rule *rules = settings->alarms.rules;

    return check_pair(rules, ALARM_PULSE_LOW, ALARM_PULSE_HIGH, error) &&
           check_pair(rules, ALARM_BREATHING_LOW, ALARM_BREATHING_HIGH, error) &&
           check_pair(rules, ALARM_TEMP_LOW, ALARM_TEMP_HIGH, error);
}

const struct setting_topic alarm_topic = {sections, COUNT_OF(sections), keys, COUNT_OF(keys),
                                          check_limits};
