#include "daemon/caregiver.h"

#include <string.h>

void caregiver_repeat_choice(const struct caregiver *caregiver)
{
    if (caregiver->has_chosen)
        monitor_choose_activity(caregiver->job->monitor, caregiver->activity);
}

void caregiver_note_activity(struct caregiver *caregiver, const struct vitals *vitals)
{
    caregiver->activity = vitals->chosen_activity;
}

static void choose(struct caregiver *caregiver, enum activity activity)
{
    caregiver->has_chosen = true;
    caregiver->activity = activity;
    caregiver_repeat_choice(caregiver);
}

static bool obey(struct caregiver *caregiver, const struct remote_command *command)
{
    if (command->topic == TOPIC_SET_ACKNOWLEDGE)
        return alarm_watch_acknowledge(caregiver->alarms, command->alarm_id, "MQTT") ||
               strcmp(command->alarm_id, ACKNOWLEDGE_ALL) == 0;
    choose(caregiver, command->activity);
    return true;
}

void caregiver_take_commands(struct caregiver *caregiver)
{
    struct delivery *delivery = caregiver->job->delivery;
    struct remote_command command;

    for (int i = 0; i < MAILBOX_COMMANDS && delivery_take_command(delivery, &command); i++)
        delivery_count_command(delivery, obey(caregiver, &command));
}

static enum bedside_signal signal_of(const struct alarm_list *list)
{
    for (size_t i = 0; i < list->count; i++) {
        if (!list->at[i].is_acknowledged)
            return (enum bedside_signal)(SIGNAL_LOW + list->at[i].priority);
    }
    return SIGNAL_NONE;
}

void caregiver_serve_bedside(struct caregiver *caregiver)
{
    struct bedside *bedside = caregiver->job->source.bedside;

    if (!bedside)
        return;
    struct bedside_requests requests = bedside_poll(bedside, signal_of(&caregiver->alarms->list));

    if (requests.acknowledge)
        alarm_watch_acknowledge(caregiver->alarms, ACKNOWLEDGE_ALL, "the button");
    caregiver->alarms->help_is_called |= requests.help;
    if (requests.activity_steps > 0)
        choose(caregiver, (caregiver->activity + requests.activity_steps) % (ACTIVITY_AUTO + 1));
}
