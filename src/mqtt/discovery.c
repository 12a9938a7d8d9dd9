#include "mqtt/discovery.h"

#include <string.h>

#include "base/macros.h"
#include "formats/json.h"
#include "monitor/alarms.h"
#include "motion/posture.h"
#include "mqtt/topics.h"

/* `state` comes each second. */
#define STATE_EXPIRES_S 10

static const struct number {
    enum topic_id topic;
    const char *key, *name, *unit;
    int decimals;
    const char *device_class;
    const char *expression; /* NULL: the key's value */
} numbers[] = {
    {TOPIC_STATE, "pulse", "Pulse", "bpm", 0, NULL, NULL},
    {TOPIC_STATE, "spo2", "SpO2", "%", 0, NULL, NULL},
    {TOPIC_STATE, "breathing", "Breathing", "breaths/min", 0, NULL, NULL},
    {TOPIC_STATE, "temp", "Skin temperature", "°C", 1, "temperature", NULL},
    {TOPIC_STATE, "perfusion", "Perfusion", "%", 1, NULL, NULL},
    {TOPIC_STATE, "tilt", "Tilt", "°", 0, NULL, NULL},
    {TOPIC_STATE, "cadence", "Cadence", "steps/min", 0, NULL, NULL},
    {TOPIC_STATE, "since_turn", "Time since turning", "s", 0, "duration", NULL},
    {TOPIC_RHYTHM, "io", "I<O", "%", 1, NULL, NULL},
    {TOPIC_RHYTHM, "night_spo2", "Night SpO2", "%", 0, NULL,
     "(value_json.night or {}).get('spo2_mean')"},
    {TOPIC_RHYTHM, "night_pulse", "Night resting pulse", "bpm", 0, NULL,
     "(value_json.night or {}).get('resting_pulse')"},
    {TOPIC_RHYTHM, "night_rest", "Night rest", "min", 0, "duration",
     "(value_json.night or {}).get('night_rest_minutes')"},
};

static const struct {
    const char *name, *device_class;
} alarm_entities[ALARM_KINDS] = {
    [ALARM_FALL] = {"Fall", "safety"},
    [ALARM_STILL_DOWN] = {"Still down", "safety"},
    [ALARM_HELP] = {"Call for help", "safety"},
    [ALARM_SPO2_LOW] = {"Low SpO2", "safety"},
    [ALARM_PULSE_LOST] = {"Pulse lost", "safety"},
    [ALARM_PULSE_LOW] = {"Low pulse", "safety"},
    [ALARM_PULSE_HIGH] = {"High pulse", "safety"},
    [ALARM_BREATHING_LOW] = {"Slow breathing", "safety"},
    [ALARM_BREATHING_HIGH] = {"Fast breathing", "safety"},
    [ALARM_NO_READING] = {"No reading", "problem"},
    [ALARM_TEMP_LOW] = {"Cold skin", "safety"},
    [ALARM_TEMP_HIGH] = {"Hot skin", "safety"},
    [ALARM_NO_TURN] = {"Not turned", "problem"},
    [ALARM_NOT_WORN] = {"Sensor not worn", "problem"},
    [ALARM_SENSOR_FAULT] = {"Sensor fault", "problem"},
    [ALARM_RHYTHM_LOW] = {"Low I<O", "problem"},
    [ALARM_STORE_FAULT] = {"Storage fault", "problem"},
};

struct device {
    const struct mqtt_client *client;
    json_t *components;
};

static void set_text(json_t *entity, const char *key, const char *text)
{
    if (text)
        json_object_set_new(entity, key, json_text(text));
}

static void set_topic(const struct device *device, json_t *entity, const char *key,
                      enum topic_id topic)
{
    char path[TOPIC_PATH_SIZE];

    set_text(entity, key, topic_path(topic, device->client, path));
}

/* The device owns the result. */
static json_t *add_entity(const struct device *device, const char *platform, const char *key,
                          const char *name)
{
    json_t *entity = json_pack("{s:s, s:s, s:o}", "platform", platform, "name", name, "unique_id",
                               json_sprintf("vitalsd-%s-%s", device->client->gateway.id, key));

    return json_object_set_new(device->components, key, entity) == 0 ? entity : NULL;
}

/* A null comes out as "None", which Home Assistant shows as unknown. */
static json_t *add_sensor(const struct device *device, const char *platform, enum topic_id topic,
                          const char *key, const char *name, const char *expression)
{
    json_t *entity = add_entity(device, platform, key, name);

    set_topic(device, entity, "state_topic", topic);
    json_object_set_new(entity, "value_template",
                        expression ? json_sprintf("{{ %s }}", expression)
                                   : json_sprintf("{{ value_json.%s }}", key));
    if (topic == TOPIC_STATE && strcmp(platform, "select") != 0)
        json_object_set_new(entity, "expire_after", json_integer(STATE_EXPIRES_S));
    return entity;
}

static void add_number(const struct device *device, const struct number *number)
{
    json_t *entity =
        add_sensor(device, "sensor", number->topic, number->key, number->name, number->expression);

    set_text(entity, "unit_of_measurement", number->unit);
    set_text(entity, "device_class", number->device_class);
    set_text(entity, "state_class", "measurement");
    json_object_set_new(entity, "suggested_display_precision", json_integer(number->decimals));
}

static void set_options(json_t *entity, const char *const *words, int count)
{
    json_t *options = json_array();

    for (int i = 0; i < count; i++)
        json_array_append_new(options, json_text(words[i]));
    json_object_set_new(entity, "options", options);
}

static void add_word(const struct device *device, const char *key, const char *name,
                     const char *const *words, int count)
{
    json_t *entity = add_sensor(device, "sensor", TOPIC_STATE, key, name, NULL);

    set_text(entity, "device_class", "enum");
    set_options(entity, words, count);
}

static void add_alarms(const struct device *device)
{
    for (enum alarm_kind kind = 0; kind < ALARM_KINDS; kind++) {
        char key[sizeof "alarm_" + EVENT_SUBJECT_SIZE], expression[TOPIC_PATH_SIZE];

        snprintf(key, sizeof key, "alarm_%s", alarm_kind_names[kind]);
        snprintf(expression, sizeof expression,
                 "'ON' if '%s' in value_json.active | map(attribute='kind') | list else 'OFF'",
                 alarm_kind_names[kind]);
        set_text(add_sensor(device, "binary_sensor", TOPIC_ALARMS, key, alarm_entities[kind].name,
                            expression),
                 "device_class", alarm_entities[kind].device_class);
    }
    set_text(add_sensor(device, "binary_sensor", TOPIC_ALARMS, "needs_attention", "Needs attention",
                        "'ON' if value_json.active | rejectattr('acknowledged') | list else 'OFF'"),
             "device_class", "safety");
    /* A state has at most 255 characters. */
    add_sensor(device, "sensor", TOPIC_ALARMS, "alarms", "Alarms",
               "(value_json.active | map(attribute='text') | join('; '))[:255] or 'No alarm'");
}

static void add_controls(const struct device *device)
{
    json_t *select =
        add_sensor(device, "select", TOPIC_STATE, "activity_choice", "Activity mode", NULL);
    json_t *button = add_entity(device, "button", "acknowledge", "Acknowledge alarms");

    set_options(select, activity_names, ACTIVITY_AUTO + 1);
    set_topic(device, select, "command_topic", TOPIC_SET_ACTIVITY);
    set_topic(device, button, "command_topic", TOPIC_SET_ACKNOWLEDGE);
    set_text(button, "payload_press", ACKNOWLEDGE_ALL);
}

static json_t *json_of_components(const struct mqtt_client *client)
{
    struct device device = {client, json_object()};

    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        add_number(&device, &numbers[i]);
    add_word(&device, "posture", "Posture", posture_names, POSTURES);
    add_word(&device, "side", "Lying on", side_names, SIDES);
    add_word(&device, "activity", "Activity", activity_names, ACTIVITY_KINDS);
    add_sensor(&device, "binary_sensor", TOPIC_STATE, "worn", "Worn",
               "{true: 'ON', false: 'OFF'}.get(value_json.worn)");
    add_alarms(&device);
    add_controls(&device);
    return device.components;
}

static json_t *json_of_name(const struct mqtt_client *client)
{
    char name[GATEWAY_NAME_SIZE + sizeof " (simulated)"];
    bool is_real = strcmp(client->origin, origin_names[ORIGIN_SENSORS]) == 0;
    bool is_replay = strcmp(client->origin, origin_names[ORIGIN_REPLAY]) == 0;

    snprintf(name, sizeof name, "%s%s", client->gateway.name,
             is_real     ? ""
             : is_replay ? " (replayed)"
                         : " (simulated)");
    return json_text(name);
}

char *payload_of_discovery(const struct mqtt_client *client)
{
    char status[TOPIC_PATH_SIZE];

    if (!client->settings.discovery)
        return strdup("");
    json_t *config = json_pack(
        "{s:{s:[o], s:o, s:s, s:s}, s:{s:s, s:s}, s:s, s:i, s:o}", "device", "identifiers",
        json_sprintf("vitalsd-%s", client->gateway.id), "name", json_of_name(client), "model",
        "vitalsd", "sw_version", PACKAGE_VERSION, "origin", "name", "vitalsd", "sw_version",
        PACKAGE_VERSION, "availability_topic", topic_path(TOPIC_STATUS, client, status), "qos", 1,
        "components", json_of_components(client));
    char *text = json_dumps(config, JSON_OUTPUT_FLAGS);

    json_decref(config);
    return text;
}
