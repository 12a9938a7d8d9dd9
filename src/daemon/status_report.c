#include "daemon/status_report.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "formats/json.h"
#include "os/timeline.h"

/* Well over a heartbeat, and over the second for which a stuck bus can hold the sensing loop. */
#define STALLED_S (2.5 * HEARTBEAT_S)

struct broker_report {
    const char *condition;
    struct error trouble;
};

const char *status_stalled_thread(struct delivery *delivery)
{
    static const char *const names[WORKER_COUNT] = {
        [WORKER_SENSING] = "sensing",
        [WORKER_STORE] = "store",
        [WORKER_NETWORK] = "network",
    };
    struct mailbox *mailbox = delivery_mailbox(delivery);
    const char *stalled = NULL;
    double now_s = monotonic_now_s();

    mailbox_lock(mailbox);
    for (enum worker worker = 0; worker < WORKER_COUNT && !stalled; worker++) {
        bool is_excused = (worker == WORKER_NETWORK && !mailbox->has_broker) ||
                          (worker == WORKER_STORE && now_s < mailbox->store_excused_until_s);

        if (!is_excused && now_s - mailbox->alive_s[worker] > STALLED_S)
            stalled = names[worker];
    }
    mailbox_unlock(mailbox);
    return stalled;
}

static struct broker_report report_broker(struct mailbox *mailbox)
{
    struct broker_report report = {.condition = "none"};

    mailbox_lock(mailbox);
    if (mailbox->has_broker) {
        report.trouble = mailbox->broker_trouble;
        report.condition = report.trouble.text[0]         ? "fault"
                           : mailbox->broker_is_connected ? "ok"
                                                          : "starting";
    }
    mailbox_unlock(mailbox);
    return report;
}

static void append_sensors(char line[STATUS_LINE_SIZE], const struct sensing_health *health,
                           enum sensor_condition condition, const char *heading)
{
    int count = 0;

    for (int sensor = 0; sensor < SENSOR_COUNT; sensor++) {
        if (health->sensors[sensor].condition != condition)
            continue;
        if (count++ == 0)
            text_append(line, STATUS_LINE_SIZE, "%s%s ", *line ? "; " : "", heading);
        else
            text_append(line, STATUS_LINE_SIZE, ", ");
        text_append(line, STATUS_LINE_SIZE, "%s", sensor_names[sensor]);
    }
}

static void describe_sensing(const struct reload *reload, char line[STATUS_LINE_SIZE])
{
    struct live_message latest;
    const struct sensing_health *health = &latest.health;
    bool has_health =
        mailbox_copy_latest(delivery_mailbox(reload->job->delivery), TOPIC_HEALTH, &latest);

    if (reload->arguments->origin != ORIGIN_REPLAY && !settings_have_sensors(&reload->in_force)) {
        text_append(line, STATUS_LINE_SIZE, "no sensors: none has a section in the settings");
    } else {
        append_sensors(line, health, CONDITION_FAULT, "sensor fault:");
        append_sensors(line, health, CONDITION_STARTING, "starting");
        append_sensors(line, health, CONDITION_OK, "reading");
        if (!*line)
            text_append(line, STATUS_LINE_SIZE, "starting");
    }
    if (reload->arguments->origin != ORIGIN_SENSORS)
        text_append(line, STATUS_LINE_SIZE, " (%s)", origin_names[reload->arguments->origin]);
    if (has_health && health->bedside.condition == CONDITION_FAULT)
        text_append(line, STATUS_LINE_SIZE, "; bedside fault: %s", health->bedside.detail);
    if (has_health && health->clock.doubt)
        text_append(line, STATUS_LINE_SIZE, "; time in doubt: %s", health->clock.doubt);
}

static void describe_delivery(struct delivery *delivery, char line[STATUS_LINE_SIZE])
{
    const struct mqtt_settings *mqtt = &delivery_client(delivery)->settings;
    struct mailbox *mailbox = delivery_mailbox(delivery);
    struct broker_report broker = report_broker(mailbox);

    if (!mqtt->enabled)
        text_append(line, STATUS_LINE_SIZE, "; no broker: the settings have no [mqtt] section");
    else if (broker.trouble.text[0])
        text_append(line, STATUS_LINE_SIZE, "; %s", broker.trouble.text);
    else
        text_append(line, STATUS_LINE_SIZE, "; %s the broker at %s:%d",
                    strcmp(broker.condition, "ok") == 0 ? "publishing to" : "connecting to",
                    mqtt->host, mqtt->port);
    mailbox_lock(mailbox);
    if (mailbox->store_trouble.text[0])
        text_append(line, STATUS_LINE_SIZE, "; store fault: %s", mailbox->store_trouble.text);
    mailbox_unlock(mailbox);
}

void status_line(const struct reload *reload, char line[STATUS_LINE_SIZE])
{
    const char *stalled = status_stalled_thread(reload->job->delivery);

    line[0] = '\0';
    if (stalled)
        text_append(line, STATUS_LINE_SIZE, "stalled: the %s thread makes no progress", stalled);
    else
        describe_sensing(reload, line);
    describe_delivery(reload->job->delivery, line);
    if (reload->trouble.text[0])
        text_append(line, STATUS_LINE_SIZE, "; %s", reload->trouble.text);
    /* To systemd a new line would begin another message. */
    for (char *byte = line; *byte; byte++) {
        if ((unsigned char)*byte < ' ')
            *byte = ' ';
    }
}

/* The topic's payload as it would be published now; null before the first. */
static json_t *latest_payload(struct delivery *delivery, enum topic_id topic)
{
    char *text =
        mailbox_latest_payload(delivery_mailbox(delivery), delivery_client(delivery), topic);
    json_t *payload = text ? json_loads(text, 0, NULL) : NULL;

    free(text);
    return payload ? payload : json_null();
}

char *status_report(const struct reload *reload)
{
    struct delivery *delivery = reload->job->delivery;
    struct broker_report broker = report_broker(delivery_mailbox(delivery));
    const char *stalled = status_stalled_thread(delivery);
    /* Values that have stopped coming must not pass for live ones. */
    bool values_are_old = stalled && strcmp(stalled, "sensing") == 0;
    char line[STATUS_LINE_SIZE];

    status_line(reload, line);
    json_t *report = json_pack(
        "{s:s, s:o, s:i, s:o, s:o, s:o, s:o, s:{s:s, s:o}}", "daemon",
        stalled ? "stale" : "running", "summary", json_text(line), "pid", (int)getpid(), "state",
        values_are_old ? json_null() : latest_payload(delivery, TOPIC_STATE), "health",
        latest_payload(delivery, TOPIC_HEALTH), "alarms", latest_payload(delivery, TOPIC_ALARMS),
        "rhythm", latest_payload(delivery, TOPIC_RHYTHM), "broker", "condition", broker.condition,
        "detail", json_text(broker.trouble.text[0] ? broker.trouble.text : NULL));
    char *text = json_dumps(report, JSON_OUTPUT_FLAGS);

    json_decref(report);
    return text;
}
