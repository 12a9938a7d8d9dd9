#include "monitor/alarm_rules.h"

#include <math.h>

/* Clearly up, whatever the settings of falls and posture say. */
#define UPRIGHT_DEG 40.0

const char *const alarm_kind_names[] = {
    "fall",       "still_down",    "help",           "spo2_low",   "pulse_lost",  "pulse_low",
    "pulse_high", "breathing_low", "breathing_high", "no_reading", "temp_low",    "temp_high",
    "no_turn",    "not_worn",      "sensor_fault",   "rhythm_low", "store_fault", NULL,
};
const char *const alarm_priority_names[] = {"low", "medium", "high", NULL};

/* Each kind's first slot is at the kind's own index. */
struct alarm_slot alarm_slot_at(size_t index)
{
    static const struct alarm_slot special[ALARM_SLOTS] = {
        [ALARM_NO_READING] = {ALARM_NO_READING, SENSOR_COUNT, "pulse"},
        [ALARM_NOT_WORN] = {ALARM_NOT_WORN, SENSOR_COUNT, "accelerometer"},
        [ALARM_SENSOR_FAULT] = {ALARM_SENSOR_FAULT, SENSOR_OPTICAL, "optical"},
        [ALARM_KINDS] = {ALARM_NO_READING, SENSOR_OPTICAL, "spo2"},
        {ALARM_NO_READING, SENSOR_CHEST, "breathing"},
        {ALARM_NOT_WORN, SENSOR_OPTICAL, "optical"},
        {ALARM_SENSOR_FAULT, SENSOR_CHEST, "accelerometer.chest"},
        {ALARM_SENSOR_FAULT, SENSOR_CHEST2, "accelerometer.chest2"},
        {ALARM_SENSOR_FAULT, SENSOR_WRIST, "accelerometer.wrist"},
        {ALARM_SENSOR_FAULT, SENSOR_MAGNETOMETER, "magnetometer"},
        {ALARM_SENSOR_FAULT, SENSOR_THERMOMETER, "thermometer"},
        {ALARM_SENSOR_FAULT, SENSOR_COUNT, "bedside"},
    };

    return special[index].subject ? special[index]
                                  : (struct alarm_slot){(enum alarm_kind)index, SENSOR_COUNT, NULL};
}

static struct finding plainly(enum verdict verdict)
{
    return (struct finding){verdict, NAN};
}

static struct finding bad_if(bool is_bad)
{
    return plainly(is_bad ? VERDICT_BAD : VERDICT_GOOD);
}

/* `sign` is 1 if too much is bad, and -1 if too little is. */
static struct finding compare(double value, const struct alarm_rule *rule, int sign)
{
    double excess = sign * (value - rule->threshold);

    if (isnan(value))
        return plainly(VERDICT_UNKNOWN);
    if (excess > 0)
        return (struct finding){VERDICT_BAD, value};
    return (struct finding){excess > -rule->hysteresis ? VERDICT_BORDERLINE : VERDICT_GOOD, value};
}

/* Exertion excuses a bad value, but does not make it a good one. */
static struct finding if_rested(struct finding finding, bool is_rested)
{
    return finding.verdict == VERDICT_BAD && !is_rested ? plainly(VERDICT_UNKNOWN) : finding;
}

static bool is_fitted(const struct alarm_inputs *inputs, enum sensor_id sensor)
{
    return inputs->health[sensor].condition != CONDITION_NOT_FITTED;
}

static bool has_trunk_sensor(const struct alarm_inputs *inputs)
{
    return is_fitted(inputs, SENSOR_CHEST) || is_fitted(inputs, SENSOR_CHEST2);
}

/* Exercise hides readings, but a tremor can pass for it, so it is no excuse for ever. */
static struct finding missing(double rested_s)
{
    return plainly(rested_s == 0 ? VERDICT_EXCUSED : VERDICT_BAD);
}

static struct finding judge_still_down(const struct vitals *vitals)
{
    bool is_upright = reading_value_or_nan(&vitals->tilt) < UPRIGHT_DEG;

    /* Only being seen upright is good. */
    if (vitals->is_down == is_upright)
        return plainly(VERDICT_UNKNOWN);
    return bad_if(vitals->is_down);
}

static struct finding judge_no_pulse(const struct alarm_inputs *inputs, double rested_s)
{
    bool has_any_sensor = false;

    for (enum sensor_id sensor = 0; sensor < SENSOR_COUNT; sensor++)
        has_any_sensor |= is_fitted(inputs, sensor);
    /* Sensors that give no pulse are a choice. None at all is a mistake. */
    if (reading_has_value(&inputs->vitals->pulse) ||
        (has_any_sensor && !is_fitted(inputs, SENSOR_OPTICAL) && !has_trunk_sensor(inputs)))
        return plainly(VERDICT_GOOD);
    return missing(rested_s);
}

/* The perfusion's reason is the light's own, whichever sensor gave the pulse its reason. */
static struct finding judge_lost_pulse(const struct vitals *vitals, double rested_s)
{
    enum reason light = vitals->perfusion.reason;

    if (reading_has_value(&vitals->pulse))
        return plainly(VERDICT_GOOD);
    return plainly((light == REASON_NO_PULSE || light == REASON_OUT_OF_RANGE) && rested_s > 0
                       ? VERDICT_BAD
                       : VERDICT_UNKNOWN);
}

/* Only a trunk sensor sees breathing surely enough for its absence to mean something. */
static struct finding judge_no_breathing(const struct alarm_inputs *inputs)
{
    const struct reading *breathing = &inputs->vitals->breathing;

    if (reading_has_value(breathing) || !has_trunk_sensor(inputs))
        return plainly(VERDICT_GOOD);
    return plainly(breathing->reason == REASON_NO_BREATH ? VERDICT_BAD : VERDICT_BORDERLINE);
}

static struct finding judge_no_spo2(const struct alarm_inputs *inputs, double rested_s)
{
    enum reason reason = inputs->vitals->spo2.reason;

    if (reason == REASON_NONE || reason == REASON_NEEDS_RED_AND_IR ||
        !is_fitted(inputs, SENSOR_OPTICAL))
        return plainly(VERDICT_GOOD);
    /* These have alarms of their own. */
    if (reason == REASON_NO_FINGER || reason == REASON_SENSOR_FAULT || reason == REASON_BELOW_RANGE)
        return plainly(VERDICT_BORDERLINE);
    return missing(rested_s);
}

static struct finding judge_not_worn(struct alarm_slot slot, const struct alarm_inputs *inputs)
{
    const struct vitals *vitals = inputs->vitals;

    if (slot.sensor != SENSOR_OPTICAL) {
        if (reading_has_value(&vitals->worn))
            return bad_if(vitals->worn.value == 0);
        return plainly(is_fitted(inputs, SENSOR_THERMOMETER) ? VERDICT_UNKNOWN : VERDICT_GOOD);
    }
    if (vitals->spo2.reason == REASON_NO_FINGER)
        return plainly(VERDICT_BAD);
    return plainly(vitals->pulse.source == SOURCE_OPTICAL ||
                           vitals->pulse.source == SOURCE_OPTICAL_MOTION ||
                           !is_fitted(inputs, SENSOR_OPTICAL)
                       ? VERDICT_GOOD
                       : VERDICT_UNKNOWN);
}

/* Without a turn since the daemon began, the count says nothing of the time before. */
static struct finding judge_no_turn(const struct alarm_rule *rule, const struct vitals *vitals)
{
    if (vitals->since_turn.reason == REASON_NOT_LYING)
        return plainly(VERDICT_GOOD);
    struct finding finding = compare(reading_value_or_nan(&vitals->since_turn), rule, 1);

    return finding.verdict == VERDICT_BAD || vitals->has_turned ? finding
                                                                : plainly(VERDICT_UNKNOWN);
}

static struct finding judge_fault(enum sensor_condition condition)
{
    return condition == CONDITION_STARTING ? plainly(VERDICT_UNKNOWN)
                                           : bad_if(condition == CONDITION_FAULT);
}

static struct finding judge_rhythm(const struct alarm_settings *settings, const double *daily_io)
{
    const struct alarm_rule *rule = &settings->rules[ALARM_RHYTHM_LOW];

    if (!daily_io)
        return plainly(VERDICT_UNKNOWN);
    struct finding latest = compare(daily_io[0], rule, -1);

    for (int day = 1; day < settings->rhythm_days && latest.verdict == VERDICT_BAD; day++) {
        if (compare(daily_io[day], rule, -1).verdict != VERDICT_BAD)
            latest.verdict = VERDICT_BORDERLINE;
    }
    return latest;
}

struct finding alarm_judge(struct alarm_slot slot, const struct alarm_settings *settings,
                           const struct alarm_inputs *inputs, double rested_s)
{
    const struct alarm_rule *rule = &settings->rules[slot.kind];
    const struct vitals *vitals = inputs->vitals;
    bool has_recovered = rested_s > settings->recovery_s;
    /* A thermometer that is off the body reads the room. */
    double temp_c =
        reading_value_or_nan(&vitals->worn) == 0 ? NAN : reading_value_or_nan(&vitals->temp);

    switch (slot.kind) {
    case ALARM_FALL:
        return plainly(vitals->fall ? VERDICT_BAD : VERDICT_UNKNOWN);
    case ALARM_HELP:
        return plainly(inputs->help_is_called ? VERDICT_BAD : VERDICT_UNKNOWN);
    case ALARM_STILL_DOWN:
        return judge_still_down(vitals);
    case ALARM_SPO2_LOW:
        return vitals->spo2.reason == REASON_BELOW_RANGE
                   ? plainly(VERDICT_BAD)
                   : compare(reading_value_or_nan(&vitals->spo2), rule, -1);
    case ALARM_PULSE_LOST:
        return judge_lost_pulse(vitals, rested_s);
    case ALARM_PULSE_LOW:
        return compare(reading_value_or_nan(&vitals->pulse), rule, -1);
    case ALARM_PULSE_HIGH:
        return if_rested(compare(reading_value_or_nan(&vitals->pulse), rule, 1), has_recovered);
    case ALARM_BREATHING_LOW:
        return compare(reading_value_or_nan(&vitals->breathing), rule, -1);
    case ALARM_BREATHING_HIGH:
        return if_rested(compare(reading_value_or_nan(&vitals->breathing), rule, 1), has_recovered);
    case ALARM_NO_READING:
        if (slot.sensor == SENSOR_CHEST)
            return judge_no_breathing(inputs);
        return slot.sensor == SENSOR_OPTICAL ? judge_no_spo2(inputs, rested_s)
                                             : judge_no_pulse(inputs, rested_s);
    case ALARM_TEMP_LOW:
        return compare(temp_c, rule, -1);
    case ALARM_TEMP_HIGH:
        return compare(temp_c, rule, 1);
    case ALARM_NO_TURN:
        return judge_no_turn(rule, vitals);
    case ALARM_NOT_WORN:
        return judge_not_worn(slot, inputs);
    case ALARM_SENSOR_FAULT:
        return judge_fault(slot.sensor == SENSOR_COUNT ? inputs->bedside
                                                       : inputs->health[slot.sensor].condition);
    case ALARM_STORE_FAULT:
        return bad_if(inputs->store_is_failing);
    default:
        return judge_rhythm(settings, inputs->daily_io);
    }
}
