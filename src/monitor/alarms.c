#include "monitor/alarms.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "monitor/alarm_text.h"

/* A good second undoes this many bad ones, so a value that is mostly bad still gets there. */
#define GOOD_SECOND_WEIGHT 2
#define EXCUSED_SECOND_WEIGHT 0.125
/* Bad seconds before a silence this long are not added to those after it. */
#define FORGET_AFTER_UNKNOWN_S 120
/*
 * An alarm may clear this often in a row, and then once a period; otherwise the good time must
 * first last. So one that comes and goes wears out neither the caregiver nor the card.
 */
#define FREE_CLEARS 3
#define CLEAR_PERIOD_S 1200
#define FLAPPING_CLEAR_DELAY_S 300

_Static_assert(ALARM_SLOTS + 3 <= EVENTS_PER_SECOND, "acknowledging all must fit one batch");

/* These mark something that happened, and end when someone has seen to it. */
static bool ends_when_acknowledged(enum alarm_kind kind)
{
    return kind == ALARM_FALL || kind == ALARM_STILL_DOWN || kind == ALARM_HELP;
}

static void tell(struct events *events, enum event_kind kind, const struct alarm *alarm,
                 const char *detail)
{
    struct event event = event_of(kind, alarm_kind_names[alarm->kind], detail);

    memcpy(event.alarm_id, alarm->id, sizeof event.alarm_id);
    events_add(events, &event);
}

static void raise_alarm(struct alarms *alarms, size_t index, const struct alarm_rule *rule,
                        double value, int64_t unix_s, struct events *events)
{
    struct alarm_slot slot = alarm_slot_at(index);
    struct alarm_state *state = &alarms->slots[index];
    struct alarm *alarm = &state->alarm;

    *state = (struct alarm_state){
        .is_raised = true,
        .alarm = {.kind = slot.kind,
                  .priority = (enum alarm_priority)rule->priority,
                  .since_unix_s = unix_s,
                  .value = value},
    };
    snprintf(alarm->id, sizeof alarm->id, "%s-%" PRId64 "-%u", alarm_kind_names[slot.kind], unix_s,
             ++alarms->raised_count);
    snprintf(alarm->subject, sizeof alarm->subject, "%s", slot.subject ? slot.subject : "");
    alarm_text(slot, rule, alarm->text, sizeof alarm->text);
    tell(events, EVENT_ALARM_RAISED, alarm, alarm->text);
}

static void clear_alarm(struct alarm_state *state, const char *why, struct events *events)
{
    tell(events, EVENT_ALARM_CLEARED, &state->alarm, why);
    *state = (struct alarm_state){0};
}

static bool is_due(struct alarm_state *state, const struct alarm_rule *rule, enum verdict verdict)
{
    state->unknown_s = verdict == VERDICT_UNKNOWN ? state->unknown_s + 1 : 0;
    if (verdict == VERDICT_BAD || verdict == VERDICT_EXCUSED) {
        state->bad_s += verdict == VERDICT_BAD ? 1 : EXCUSED_SECOND_WEIGHT;
        return state->bad_s >= rule->delay_s && !state->is_dismissed;
    }
    if (verdict != VERDICT_UNKNOWN)
        state->bad_s = fmax(0, state->bad_s - GOOD_SECOND_WEIGHT);
    else if (state->unknown_s >= FORGET_AFTER_UNKNOWN_S)
        state->bad_s = 0;
    return false;
}

static bool may_clear(const struct alarm_state *state, const struct alarm_rule *rule,
                      double *debt_s)
{
    bool flaps = *debt_s > (FREE_CLEARS - 1) * CLEAR_PERIOD_S;

    if (state->good_s < fmax(rule->clear_delay_s, flaps ? FLAPPING_CLEAR_DELAY_S : 1))
        return false;
    *debt_s = fmin(*debt_s + CLEAR_PERIOD_S, FREE_CLEARS * CLEAR_PERIOD_S);
    return true;
}

static bool follow_raised(struct alarm_state *state, const struct alarm_settings *settings,
                          enum verdict verdict, double *clear_debt_s, struct events *events)
{
    const struct alarm_rule *rule = &settings->rules[state->alarm.kind];

    state->good_s = verdict == VERDICT_GOOD ? state->good_s + 1 : 0;
    /* What has happened is not undone by a change of settings. */
    if (!rule->enabled && !ends_when_acknowledged(state->alarm.kind)) {
        clear_alarm(state, "switched off in the settings", events);
        return true;
    }
    if (may_clear(state, rule, clear_debt_s)) {
        clear_alarm(state, "back to normal", events);
        return true;
    }
    /* Another fall or call, while the first still waits. */
    if (verdict == VERDICT_BAD &&
        (state->alarm.kind == ALARM_FALL || state->alarm.kind == ALARM_HELP)) {
        tell(events, EVENT_ALARM_REMINDER, &state->alarm, state->alarm.text);
        return true;
    }
    if (!state->alarm.is_acknowledged || ++state->acknowledged_s < settings->remind_s ||
        verdict != VERDICT_BAD || state->alarm.priority == PRIORITY_LOW)
        return false;
    state->alarm.is_acknowledged = false;
    tell(events, EVENT_ALARM_REMINDER, &state->alarm, state->alarm.text);
    return true;
}

/* By measured motion, never by the chosen activity. */
static double count_rest(struct alarms *alarms, const struct vitals *vitals)
{
    bool moves = reading_has_value(&vitals->measured_activity) &&
                 vitals->measured_activity.value != ACTIVITY_REST;

    alarms->has_moved |= moves;
    alarms->rested_s = moves ? 0 : alarms->rested_s + 1;
    return alarms->has_moved ? alarms->rested_s : INFINITY;
}

bool alarms_update(struct alarms *alarms, const struct alarm_settings *settings,
                   const struct alarm_inputs *inputs, struct events *events)
{
    double rested_s = count_rest(alarms, inputs->vitals);
    struct alarm_state *still_down = &alarms->slots[ALARM_STILL_DOWN];
    bool changed = false;

    if (inputs->vitals->fall && !still_down->is_raised)
        *still_down = (struct alarm_state){0};
    for (size_t i = 0; i < ALARM_SLOTS; i++) {
        struct alarm_slot slot = alarm_slot_at(i);
        struct alarm_state *state = &alarms->slots[i];
        const struct alarm_rule *rule = &settings->rules[slot.kind];
        struct finding finding = alarm_judge(slot, settings, inputs, rested_s);

        alarms->clear_debt_s[i] = fmax(0, alarms->clear_debt_s[i] - 1);
        if (state->is_raised) {
            changed |=
                follow_raised(state, settings, finding.verdict, &alarms->clear_debt_s[i], events);
        } else if (rule->enabled && is_due(state, rule, finding.verdict)) {
            raise_alarm(alarms, i, rule, finding.value, inputs->unix_s, events);
            changed = true;
        }
    }
    return changed;
}

bool alarms_acknowledge(struct alarms *alarms, const char *id, const char *by,
                        struct events *events)
{
    char detail[ALARM_TEXT_SIZE];
    bool changed = false;

    snprintf(detail, sizeof detail, "through %s", by);
    for (size_t i = 0; i < ALARM_SLOTS; i++) {
        struct alarm_state *state = &alarms->slots[i];

        if (!state->is_raised || state->alarm.is_acknowledged ||
            (strcmp(id, ACKNOWLEDGE_ALL) != 0 && strcmp(id, state->alarm.id) != 0))
            continue;
        changed = true;
        tell(events, EVENT_ALARM_ACKNOWLEDGED, &state->alarm, detail);
        state->alarm.is_acknowledged = true;
        state->acknowledged_s = 0;
        if (ends_when_acknowledged(state->alarm.kind)) {
            clear_alarm(state, "acknowledged", events);
            state->is_dismissed = i == ALARM_STILL_DOWN;
        }
    }
    return changed;
}

bool alarms_restore(struct alarms *alarms, const struct alarm *alarm)
{
    for (size_t i = 0; i < ALARM_SLOTS; i++) {
        struct alarm_slot slot = alarm_slot_at(i);

        if (slot.kind == alarm->kind &&
            strcmp(slot.subject ? slot.subject : "", alarm->subject) == 0) {
            if (!alarms->slots[i].is_raised)
                alarms->slots[i] =
                    (struct alarm_state){.is_raised = true, .is_restored = true, .alarm = *alarm};
            return true;
        }
    }
    return false;
}

bool alarms_redate(struct alarms *alarms, int64_t shift_s)
{
    bool changed = false;

    for (size_t i = 0; i < ALARM_SLOTS; i++) {
        if (alarms->slots[i].is_raised && !alarms->slots[i].is_restored) {
            alarms->slots[i].alarm.since_unix_s += shift_s;
            changed = true;
        }
    }
    return changed;
}

void alarms_list(const struct alarms *alarms, struct alarm_list *list)
{
    list->count = 0;
    for (int priority = PRIORITY_HIGH; priority >= PRIORITY_LOW; priority--) {
        for (size_t i = 0; i < ALARM_SLOTS; i++) {
            const struct alarm_state *state = &alarms->slots[i];

            if (state->is_raised && (int)state->alarm.priority == priority)
                list->at[list->count++] = state->alarm;
        }
    }
}

void alarm_describe(const struct alarm *alarm, struct fields *fields)
{
    fields_add_text(fields, "id", alarm->id);
    fields_add_text(fields, "kind", alarm_kind_names[alarm->kind]);
    fields_add_text(fields, "subject", *alarm->subject ? alarm->subject : NULL);
    fields_add_text(fields, "priority", alarm_priority_names[alarm->priority]);
    fields_add_text(fields, "text", alarm->text);
    fields_add_number(fields, "value", alarm->value, 1);
    fields_add_flag(fields, "acknowledged", alarm->is_acknowledged);
}
