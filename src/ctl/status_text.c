#include "ctl/status_text.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/sample.h"
#include "base/text.h"

#define LINE_SIZE 1200
#define NAME_SIZE 32

static const struct vital {
    const char *key, *label, *unit;
} vitals[] = {
    {"pulse", "Pulse", " bpm"},          {"spo2", "SpO2", " %"},
    {"breathing", "Breathing", " /min"}, {"temp", "Skin temperature", " °C"},
    {"posture", "Posture", ""},          {"activity", "Activity", ""},
};

/* Empty if there is none. */
static const char *text_at(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));

    return text ? text : "";
}

static long long count_at(const json_t *object, const char *key)
{
    return json_integer_value(json_object_get(object, key));
}

PRINTF_LIKE(2, 3) static void print_line(const char *label, const char *format, ...)
{
    char line[LINE_SIZE];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    /* Stored text must not steer the terminal. */
    for (char *byte = line; *byte; byte++) {
        if ((unsigned char)*byte < ' ')
            *byte = ' ';
    }
    printf("%-22s %s\n", label, line);
}

static void print_condition(const char *label, const json_t *part)
{
    const char *detail = text_at(part, "detail");

    print_line(label, "%s%s%s", text_at(part, "condition"), *detail ? ": " : "", detail);
}

/* Returns false, and appends nothing, if there is no value. */
static bool append_vital(char line[LINE_SIZE], const json_t *row, const struct vital *vital)
{
    const json_t *value = json_object_get(row, vital->key);

    if (json_is_number(value))
        text_append(line, LINE_SIZE, "%.1f%s", json_number_value(value), vital->unit);
    else if (json_is_string(value))
        text_append(line, LINE_SIZE, "%s", json_string_value(value));
    return json_is_number(value) || json_is_string(value);
}

static void print_state(const json_t *state)
{
    putchar('\n');
    print_line("Values at", "%s", text_at(state, "time"));
    for (size_t i = 0; i < COUNT_OF(vitals); i++) {
        char line[LINE_SIZE] = "", reason_key[NAME_SIZE];

        snprintf(reason_key, sizeof reason_key, "%s_reason", vitals[i].key);
        if (!append_vital(line, state, &vitals[i]))
            text_append(line, sizeof line, "- (%s)", text_at(state, reason_key));
        print_line(vitals[i].label, "%s", line);
    }
}

static void print_alarms(const json_t *active)
{
    putchar('\n');
    if (json_array_size(active) == 0)
        print_line("Alarms", "none");
    for (size_t i = 0; i < json_array_size(active); i++) {
        const json_t *alarm = json_array_get(active, i);

        print_line(json_is_true(json_object_get(alarm, "acknowledged")) ? "Alarm, acknowledged"
                                                                        : "ALARM",
                   "%s (%s priority, since %s, id %s)", text_at(alarm, "text"),
                   text_at(alarm, "priority"), text_at(alarm, "since"), text_at(alarm, "id"));
    }
}

static void print_sensor(const char *name, const json_t *sensor)
{
    const char *condition = text_at(sensor, "condition");

    if (strcmp(condition, "not_fitted") == 0)
        return;
    if (*text_at(sensor, "detail"))
        print_condition(name, sensor);
    else
        print_line(name, "%s: %s, %lld samples, %lld lost, %lld errors", condition,
                   text_at(sensor, "chip"), count_at(sensor, "samples"),
                   count_at(sensor, "lost_samples"), count_at(sensor, "errors"));
}

static void print_health(const json_t *health, const json_t *broker)
{
    const json_t *sensors = json_object_get(health, "sensors");
    const json_t *store = json_object_get(health, "store");
    const json_t *bedside = json_object_get(health, "bedside");

    putchar('\n');
    for (int sensor = 0; sensor < SENSOR_COUNT; sensor++)
        print_sensor(sensor_names[sensor], json_object_get(sensors, sensor_names[sensor]));
    if (strcmp(text_at(bedside, "condition"), "not_fitted") != 0)
        print_condition("Bedside", bedside);
    print_condition("Clock", json_object_get(health, "clock"));
    print_condition("Broker", broker);
    print_condition("Store", store);
    if (count_at(store, "waiting_rows") > 0 || count_at(store, "lost_rows") > 0)
        print_line("Rows not stored", "%lld waiting, %lld lost", count_at(store, "waiting_rows"),
                   count_at(store, "lost_rows"));
}

static void print_last_minute(const json_t *minute)
{
    char line[LINE_SIZE] = "";

    for (size_t i = 0; i < COUNT_OF(vitals); i++) {
        char value[LINE_SIZE] = "";

        if (append_vital(value, minute, &vitals[i]))
            text_append(line, sizeof line, ", %s %s", vitals[i].key, value);
    }
    print_line("Last minute", "%s%s", text_at(minute, "time"), line);
}

static void print_database(const json_t *database)
{
    const json_t *event = json_object_get(database, "last_event");

    putchar('\n');
    if (*text_at(database, "detail")) {
        print_line("Database", "%s: %s", text_at(database, "path"), text_at(database, "detail"));
        return;
    }
    print_line("Database", "%s", text_at(database, "path"));
    print_line("Holds", "%lld minutes, %lld events", count_at(database, "minutes"),
               count_at(database, "events"));
    print_line("Backlog", "%lld rows that no broker has accepted", count_at(database, "backlog"));
    if (count_at(database, "minutes") > 0) {
        print_line("First minute", "%s", text_at(database, "first"));
        print_last_minute(json_object_get(database, "last_minute"));
    }
    if (json_is_object(event))
        print_line("Last event", "%s, %s %s", text_at(event, "time"), text_at(event, "kind"),
                   text_at(event, "subject"));
}

void status_text_print(const json_t *report)
{
    const char *condition = text_at(report, "daemon");
    const json_t *state = json_object_get(report, "state");
    const json_t *health = json_object_get(report, "health");
    const json_t *alarms = json_object_get(json_object_get(report, "alarms"), "active");

    print_line("vitalsd", "%s: %s",
               strcmp(condition, "running") == 0 ? "running"
               : strcmp(condition, "stale") == 0 ? "STALE"
                                                 : "NOT RUNNING",
               text_at(report, "summary"));
    if (json_is_array(alarms))
        print_alarms(alarms);
    if (json_is_object(state))
        print_state(state);
    if (json_is_object(health))
        print_health(health, json_object_get(report, "broker"));
    print_database(json_object_get(report, "database"));
}
