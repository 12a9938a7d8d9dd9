#include "monitor/alarm_text.h"

#include <stdio.h>

#include "base/macros.h"

/* Those with a unit have their threshold before it. */
static const struct {
    const char *words, *unit;
} phrases[ALARM_KINDS] = {
    [ALARM_FALL] = {"Fall", NULL},
    [ALARM_STILL_DOWN] = {"Still down after a fall", NULL},
    [ALARM_HELP] = {"Calls for help", NULL},
    [ALARM_SPO2_LOW] = {"SpO2 under", "%"},
    [ALARM_PULSE_LOST] = {"Pulse lost, or too slow or fast to measure", NULL},
    [ALARM_PULSE_LOW] = {"Pulse under", " a minute"},
    [ALARM_PULSE_HIGH] = {"Pulse over", " at rest"},
    [ALARM_BREATHING_LOW] = {"Breathing under", " a minute"},
    [ALARM_BREATHING_HIGH] = {"Breathing over", " a minute"},
    [ALARM_TEMP_LOW] = {"Skin under", " °C"},
    [ALARM_TEMP_HIGH] = {"Skin over", " °C"},
    [ALARM_RHYTHM_LOW] = {"I<O under", "% on successive days"},
    [ALARM_STORE_FAULT] = {"Records are not being saved", NULL},
};

static const char *const sensor_words[SENSOR_COUNT + 1] = {
    [SENSOR_OPTICAL] = "Pulse sensor",       [SENSOR_CHEST] = "Chest sensor",
    [SENSOR_CHEST2] = "Second chest sensor", [SENSOR_WRIST] = "Wrist sensor",
    [SENSOR_MAGNETOMETER] = "Compass",       [SENSOR_THERMOMETER] = "Thermometer",
    [SENSOR_COUNT] = "Help button or lamp",
};

void alarm_text(struct alarm_slot slot, const struct alarm_rule *rule, char *text, size_t size)
{
    bool is_optical = slot.sensor == SENSOR_OPTICAL;

    if (slot.kind == ALARM_NO_READING)
        snprintf(text, size, "No %s can be measured", is_optical ? "SpO2" : slot.subject);
    else if (slot.kind == ALARM_NOT_WORN)
        snprintf(text, size, "%s sensor is not worn", is_optical ? "Pulse" : "Movement");
    else if (slot.kind == ALARM_SENSOR_FAULT)
        snprintf(text, size, "%s is not working", sensor_words[slot.sensor]);
    else if (slot.kind == ALARM_NO_TURN)
        snprintf(text, size, "Not turned for %.0f minutes", rule->threshold / SECONDS_PER_MINUTE);
    else if (phrases[slot.kind].unit)
        snprintf(text, size, "%s %g%s", phrases[slot.kind].words, rule->threshold,
                 phrases[slot.kind].unit);
    else
        snprintf(text, size, "%s", phrases[slot.kind].words);
}
