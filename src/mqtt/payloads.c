#include "mqtt/payloads.h"

#include "formats/iso_time.h"
#include "formats/json.h"

#define RATE_DECIMALS 2

static void set_time(json_t *object, const char *key, int64_t unix_s)
{
    char time[ISO_TIME_SIZE];

    json_object_set_new(object, key, json_text(iso_time_format(unix_s, time)));
}

static json_t *begin_payload(int64_t unix_s, const char *origin)
{
    json_t *payload = json_object();

    set_time(payload, "time", unix_s);
    json_object_set_new(payload, "origin", json_text(origin));
    return payload;
}

static char *end_payload(json_t *payload)
{
    char *text = json_dumps(payload, JSON_OUTPUT_FLAGS);

    json_decref(payload);
    return text;
}

static json_t *text_or_null(const char *text)
{
    return json_text(text[0] ? text : NULL);
}

char *payload_of_state(const struct mqtt_client *client, int64_t unix_s, bool time_is_doubtful,
                       const struct vitals *vitals)
{
    json_t *payload = begin_payload(unix_s, client->origin);
    struct fields fields = {0};

    vitals_describe(vitals, &fields);
    fields_add_flag(&fields, "time_doubtful", time_is_doubtful);
    json_add_fields(payload, &fields);
    return end_payload(payload);
}

char *payload_of_row(enum table table, const struct stored_row *row)
{
    json_t *payload = begin_payload(row->unix_s, row->origin);

    json_object_set_new(payload, "key", json_text(row->key));
    /* An event may be published before it has these. */
    if (table == TABLE_MINUTES) {
        json_object_set_new(payload, "id", json_integer(row->id));
        json_object_set_new(payload, "run", json_integer(row->run_id));
    }
    json_add_fields(payload, &row->fields);
    return end_payload(payload);
}

char *payload_of_event(const struct mqtt_client *client, const struct event_record *record)
{
    struct stored_row row = {
        .unix_s = record->event.unix_s,
        .key = record->key,
        .origin = client->origin,
        .fields = event_record_fields(record),
    };

    return payload_of_row(TABLE_EVENTS, &row);
}

static json_t *json_of_sensor(const struct sensor_health *sensor)
{
    json_t *object = json_object();

    json_object_set_new(object, "condition", json_text(sensor_condition_name(sensor->condition)));
    json_object_set_new(object, "chip", text_or_null(sensor->chip));
    json_object_set_new(object, "detail", text_or_null(sensor->detail));
    json_object_set_new(object, "rate_hz",
                        sensor->condition == CONDITION_NOT_FITTED
                            ? json_null()
                            : json_rounded(sensor->rate_hz, RATE_DECIMALS));
    json_object_set_new(object, "samples", json_integer((json_int_t)sensor->samples));
    json_object_set_new(object, "lost_samples", json_integer((json_int_t)sensor->lost_samples));
    json_object_set_new(object, "errors", json_integer((json_int_t)sensor->errors));
    return object;
}

static json_t *json_of_store(const struct store_health *store)
{
    enum sensor_condition condition = store->trouble.text[0] ? CONDITION_FAULT : CONDITION_OK;
    json_t *object = json_object();

    json_object_set_new(object, "condition", json_text(sensor_condition_name(condition)));
    json_object_set_new(object, "detail", text_or_null(store->trouble.text));
    json_object_set_new(object, "waiting_rows", json_integer(store->waiting_rows));
    json_object_set_new(object, "lost_rows", json_integer(store->lost_rows));
    return object;
}

static json_t *json_of_clock(const struct clock_health *clock)
{
    const char *condition = !clock->mark.is_from_clock ? "given" : clock->doubt ? "doubtful" : "ok";
    json_t *object = json_object();

    json_object_set_new(object, "condition", json_text(condition));
    json_object_set_new(object, "detail", json_text(clock->doubt));
    json_object_set_new(object, "synchronised", json_boolean(clock->is_synchronised));
    json_object_set_new(object, "steps", json_integer(clock->steps));
    return object;
}

char *payload_of_health(const struct mqtt_client *client, int64_t unix_s,
                        const struct sensing_health *sensing, const struct store_health *store,
                        const struct command_counts *commands)
{
    json_t *payload = begin_payload(unix_s, client->origin);
    json_t *by_name = json_object();

    for (int sensor = 0; sensor < SENSOR_COUNT; sensor++)
        json_object_set_new(by_name, sensor_names[sensor],
                            json_of_sensor(&sensing->sensors[sensor]));
    json_object_set_new(payload, "name", json_text(client->gateway.name));
    json_object_set_new(payload, "version", json_text(PACKAGE_VERSION));
    json_object_set_new(payload, "sensors", by_name);
    json_object_set_new(payload, "bedside",
                        json_pack("{s:s, s:o}", "condition",
                                  sensor_condition_name(sensing->bedside.condition), "detail",
                                  text_or_null(sensing->bedside.detail)));
    json_object_set_new(payload, "backlog",
                        store->is_counted ? json_integer(store->unsent_rows) : json_null());
    json_object_set_new(payload, "store", json_of_store(store));
    json_object_set_new(payload, "clock", json_of_clock(&sensing->clock));
    json_object_set_new(payload, "commands",
                        json_pack("{s:I, s:I}", "obeyed", (json_int_t)commands->obeyed, "ignored",
                                  (json_int_t)commands->ignored));
    return end_payload(payload);
}

char *payload_of_alarms(const struct mqtt_client *client, int64_t unix_s,
                        const struct alarm_list *list)
{
    json_t *payload = begin_payload(unix_s, client->origin);
    json_t *active = json_array();

    for (size_t i = 0; i < list->count; i++) {
        json_t *alarm = json_object();
        struct fields fields = {0};

        alarm_describe(&list->at[i], &fields);
        json_add_fields(alarm, &fields);
        set_time(alarm, "since", list->at[i].since_unix_s);
        json_array_append_new(active, alarm);
    }
    json_object_set_new(payload, "active", active);
    return end_payload(payload);
}

char *payload_of_history(const char *origin, int64_t unix_s, const struct history *history)
{
    json_t *payload = begin_payload(unix_s, origin);

    history_describe(history, payload);
    return end_payload(payload);
}

static json_t *json_of_day(const struct rhythm_day *day)
{
    struct fields fields = {0};

    if (!day)
        return json_null();
    json_t *object = json_object();

    set_time(object, "start", day->start_unix_s);
    set_time(object, "end", day->end_unix_s);
    rhythm_day_describe(day, &fields);
    json_add_fields(object, &fields);
    return object;
}

static json_t *json_of_night(const struct rhythm_day *day)
{
    struct fields fields = {0};

    if (!day || day->night.basis == NIGHT_NONE)
        return json_null();
    json_t *object = json_object();

    set_time(object, "night_start", day->night.start_unix_s);
    set_time(object, "night_end", day->night.end_unix_s);
    fields_add_text(&fields, "date", day->date_text);
    rhythm_night_describe(&day->night, &fields);
    json_add_fields(object, &fields);
    return object;
}

char *payload_of_rhythm(const char *origin, int64_t unix_s, const struct rhythm *rhythm,
                        const struct rhythm_day *day, const struct rhythm_day *day_of_night)
{
    json_t *payload = begin_payload(unix_s, origin);
    struct fields fields = {0};

    fields_add_text(&fields, "method", rhythm_method_names[rhythm->settings.method]);
    dichotomy_describe(&rhythm->last_72h, &fields);
    json_add_fields(payload, &fields);
    json_object_set_new(payload, "day", json_of_day(day));
    json_object_set_new(payload, "night", json_of_night(day_of_night));
    return end_payload(payload);
}
