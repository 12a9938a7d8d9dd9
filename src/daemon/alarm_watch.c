#include "daemon/alarm_watch.h"

static void post_events(struct alarm_watch *watch, const struct events *events)
{
    for (size_t i = 0; events && i < events->count; i++)
        delivery_post_event(watch->delivery, &events->at[i]);
}

/* The list goes first, so that it is saved no later than the events that tell of it. */
static void post(struct alarm_watch *watch, const struct events *events)
{
    alarms_list(&watch->alarms, &watch->list);
    delivery_post_alarms(watch->delivery, &watch->list, watch->is_restored);
    post_events(watch, events);
}

void alarm_watch_restore(struct alarm_watch *watch)
{
    struct saved_alarms saved;

    if (watch->is_restored || !delivery_saved_alarms(watch->delivery, &saved))
        return;
    for (size_t i = 0; i < saved.list.count; i++)
        alarms_restore(&watch->alarms, &saved.list.at[i]);
    watch->must_resume_fall = saved.wearer_is_down;
    watch->is_restored = true;
    post(watch, NULL);
}

void alarm_watch_second(struct alarm_watch *watch, int64_t unix_s, const struct vitals *vitals,
                        const struct sensing_health *health, struct events *events)
{
    struct store_news news = delivery_store_news(watch->delivery);
    struct alarm_inputs inputs = {
        .unix_s = unix_s,
        .vitals = vitals,
        .health = health->sensors,
        .bedside = health->bedside.condition,
        .help_is_called = watch->help_is_called,
        .store_is_failing = news.is_failing,
        .daily_io = news.has_daily_io ? news.daily_io : NULL,
    };

    watch->help_is_called = false;
    alarm_watch_restore(watch);
    if (alarms_update(&watch->alarms, watch->settings, &inputs, events))
        post(watch, events);
    else
        post_events(watch, events);
}

bool alarm_watch_acknowledge(struct alarm_watch *watch, const char *id, const char *by)
{
    struct events events = {0};

    if (!alarms_acknowledge(&watch->alarms, id, by, &events))
        return false;
    post(watch, &events);
    return true;
}

void alarm_watch_redate(struct alarm_watch *watch, int64_t shift_s)
{
    if (alarms_redate(&watch->alarms, shift_s))
        post(watch, NULL);
}
