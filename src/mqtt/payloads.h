/* The JSON of each topic. The caller frees the text, which is NULL if memory ran out. */
#pragma once

#include "base/health.h"
#include "monitor/alarms.h"
#include "mqtt/history.h"
#include "mqtt/mqtt_settings.h"
#include "rhythm/rhythm.h"
#include "store/rows.h"

struct clock_health {
    struct time_mark mark;
    bool is_synchronised;
    const char *doubt; /* why the time is doubtful: a static text, or NULL */
    int steps;
};

/* What the sensing thread knows of the gateway's health. */
struct sensing_health {
    struct sensor_health sensors[SENSOR_COUNT];
    struct sensor_health bedside;
    struct clock_health clock;
};

/* Since the start. */
struct command_counts {
    int64_t obeyed, ignored;
};

char *payload_of_state(const struct mqtt_client *client, int64_t unix_s, bool time_is_doubtful,
                       const struct vitals *vitals);
char *payload_of_row(enum table table, const struct stored_row *row);
/* The same text as its row will give. */
char *payload_of_event(const struct mqtt_client *client, const struct event_record *record);
char *payload_of_health(const struct mqtt_client *client, int64_t unix_s,
                        const struct sensing_health *sensing, const struct store_health *store,
                        const struct command_counts *commands);
char *payload_of_alarms(const struct mqtt_client *client, int64_t unix_s,
                        const struct alarm_list *list);
char *payload_of_history(const char *origin, int64_t unix_s, const struct history *history);
/* Either day may be NULL. Of the second only the night is told. */
char *payload_of_rhythm(const char *origin, int64_t unix_s, const struct rhythm *rhythm,
                        const struct rhythm_day *day, const struct rhythm_day *day_of_night);
