/* The kinds of alarm, and what each makes of one second. */
#pragma once

#include <stdbool.h>

#include "base/health.h"
#include "base/sample.h"
#include "monitor/vitals.h"

#define ALARM_RHYTHM_DAYS 14

enum alarm_kind {
    ALARM_FALL,
    ALARM_STILL_DOWN,
    ALARM_HELP,
    ALARM_SPO2_LOW,
    ALARM_PULSE_LOST,
    ALARM_PULSE_LOW,
    ALARM_PULSE_HIGH,
    ALARM_BREATHING_LOW,
    ALARM_BREATHING_HIGH,
    ALARM_NO_READING,
    ALARM_TEMP_LOW,
    ALARM_TEMP_HIGH,
    ALARM_NO_TURN,
    ALARM_NOT_WORN,
    ALARM_SENSOR_FAULT,
    ALARM_RHYTHM_LOW,
    ALARM_STORE_FAULT,
    ALARM_KINDS,
};

enum alarm_priority {
    PRIORITY_LOW,
    PRIORITY_MEDIUM,
    PRIORITY_HIGH,
};

/* By their enums; they end in NULL. */
extern const char *const alarm_kind_names[];
extern const char *const alarm_priority_names[];

/* Each member is described in its row of config/keys_alarms.c. */
struct alarm_rule {
    bool enabled;
    int priority; /* enum alarm_priority */
    double threshold, hysteresis;
    double delay_s, clear_delay_s;
};

struct alarm_settings {
    struct alarm_rule rules[ALARM_KINDS];
    double remind_s;
    double recovery_s;
    int rhythm_days;
};

/* What the rules go by. */
struct alarm_inputs {
    int64_t unix_s; /* only labels alarms */
    const struct vitals *vitals;
    const struct sensor_health *health; /* SENSOR_COUNT of them */
    enum sensor_condition bedside;
    bool help_is_called;
    bool store_is_failing;
    /* The I<O of the latest days, newest first, NAN for a day without; NULL while not known. */
    const double *daily_io; /* ALARM_RHYTHM_DAYS of them */
};

enum verdict {
    VERDICT_UNKNOWN, /* neither raises nor clears */
    VERDICT_GOOD,
    VERDICT_BORDERLINE, /* inside the hysteresis */
    VERDICT_EXCUSED,    /* missing while the wearer moves: it counts, but slowly */
    VERDICT_BAD,
};

struct finding {
    enum verdict verdict;
    double value; /* NAN if the alarm is not about a number */
};

/* An alarm that can be raised. Some kinds have one for each sensor or reading. */
struct alarm_slot {
    enum alarm_kind kind;
    enum sensor_id sensor; /* what it is about, or SENSOR_COUNT */
    const char *subject;   /* NULL if the kind says it all */
};

/* Besides one of each kind: two no_reading, one not_worn, the other sensors, and the bedside. */
#define ALARM_SLOTS (ALARM_KINDS + 3 + (SENSOR_COUNT - 1) + 1)

struct alarm_slot alarm_slot_at(size_t index);
/* `rested_s` is the time since the wearer last walked, ran or cycled. */
struct finding alarm_judge(struct alarm_slot slot, const struct alarm_settings *settings,
                           const struct alarm_inputs *inputs, double rested_s);
