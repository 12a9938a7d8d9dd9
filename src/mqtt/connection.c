#include "mqtt/connection.h"

#include <mqtt_protocol.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <string.h>

#include "mqtt/dial.h"
#include "os/timeline.h"

#define MAX_UNANSWERED 64
#define FIRST_REFUSAL_REASON 128
#define HANDSHAKE_TURN_S 0.05
/* For the keepalive. Longer than a second, so that `state` normally causes the only wake-ups. */
#define IDLE_TURN_S 1.5

struct unanswered {
    int message_id;
    enum topic_id topic;
    int64_t tag;
    double published_s;
};

struct connection {
    const struct mqtt_client *client;
    struct connection_listener listener;
    struct dial *dial; /* first this, then the next */
    struct mosquitto *mosquitto;
    double dialled_s;
    bool is_up, has_failed, said_offline;
    struct error failure, logged;
    size_t unanswered_count;
    struct unanswered unanswered[MAX_UNANSWERED]; /* oldest first */
};

/* The first cause is the one to tell. */
static void fail(struct connection *connection, const char *what, const char *why)
{
    if (!connection->has_failed)
        error_set(&connection->failure, "%s%s", what, why);
    connection->has_failed = true;
}

static void check(struct connection *connection, int code)
{
    if (code == MOSQ_ERR_SUCCESS || connection->has_failed)
        return;
    dial_explain(code, &connection->logged, &connection->failure);
    connection->has_failed = true;
}

static void on_log(struct mosquitto *mosquitto, void *context, int level, const char *line)
{
    struct connection *connection = context;

    (void)mosquitto;
    dial_note_log_line(&connection->logged, level, line);
}

static void on_connect(struct mosquitto *mosquitto, void *context, int reason, int flags,
                       const mosquitto_property *properties)
{
    struct connection *connection = context;

    (void)mosquitto, (void)flags, (void)properties;
    if (reason == MQTT_RC_SUCCESS)
        connection->is_up = true;
    else if (reason == MQTT_RC_NOT_AUTHORIZED || reason == MQTT_RC_BAD_USERNAME_OR_PASSWORD)
        fail(connection, "it refused the login; ", "check mqtt.user and mqtt.password_file");
    else
        fail(connection, "it refused the connection: ", mosquitto_reason_string(reason));
}

static void on_publish(struct mosquitto *mosquitto, void *context, int message_id, int reason,
                       const mosquitto_property *properties)
{
    struct connection *connection = context;

    (void)mosquitto, (void)properties;
    for (size_t i = 0; i < connection->unanswered_count; i++) {
        struct unanswered message = connection->unanswered[i];

        if (message.message_id != message_id)
            continue;
        connection->unanswered_count--;
        memmove(&connection->unanswered[i], &connection->unanswered[i + 1],
                (connection->unanswered_count - i) * sizeof message);
        connection->listener.answered(
            connection->listener.context, message.topic, message.tag,
            reason < FIRST_REFUSAL_REASON ? NULL : mosquitto_reason_string(reason));
        return;
    }
}

static void on_subscribe(struct mosquitto *mosquitto, void *context, int message_id, int count,
                         const int *granted)
{
    on_publish(mosquitto, context, message_id, count > 0 ? granted[0] : MQTT_RC_UNSPECIFIED, NULL);
}

static void on_message(struct mosquitto *mosquitto, void *context,
                       const struct mosquitto_message *message)
{
    struct connection *connection = context;
    char path[TOPIC_PATH_SIZE];

    (void)mosquitto;
    for (enum topic_id topic = 0; topic < TOPIC_COUNT; topic++) {
        if (topics[topic].is_heard &&
            strcmp(message->topic, topic_path(topic, connection->client, path)) == 0)
            connection->listener.heard(connection->listener.context,
                                       &(struct heard_message){topic, message->payload,
                                                               (size_t)message->payloadlen,
                                                               message->retain});
    }
}

struct connection *connection_open(const struct mqtt_client *client,
                                   struct connection_listener listener, struct error *error)
{
    struct connection *connection = calloc(1, sizeof *connection);

    if (!connection) {
        error_set(error, "out of memory");
        return NULL;
    }
    connection->client = client;
    connection->listener = listener;
    connection->dialled_s = monotonic_now_s();
    connection->dial = dial_start(client, error);
    if (connection->dial)
        return connection;
    free(connection);
    return NULL;
}

void connection_close(struct connection *connection)
{
    if (!connection)
        return;
    if (connection->dial)
        dial_abandon(connection->dial);
    if (connection->said_offline && connection->unanswered_count == 0)
        mosquitto_disconnect(connection->mosquitto);
    mosquitto_destroy(connection->mosquitto);
    free(connection);
}

double connection_prepare_poll(struct connection *connection, struct pollfd *fd)
{
    if (connection->dial) {
        *fd = (struct pollfd){.fd = dial_fd(connection->dial), .events = POLLIN};
        return IDLE_TURN_S;
    }
    *fd = (struct pollfd){.fd = mosquitto_socket(connection->mosquitto), .events = POLLIN};
    if (connection->has_failed)
        return 0;
    /* During a TLS handshake the library always wants to write, so POLLOUT would spin. */
    if (!connection->is_up)
        return HANDSHAKE_TURN_S;
    if (mosquitto_want_write(connection->mosquitto))
        fd->events |= POLLOUT;
    return IDLE_TURN_S;
}

static void finish_dialling(struct connection *connection)
{
    connection->mosquitto = dial_finish(connection->dial, &connection->failure);
    connection->dial = NULL;
    connection->dialled_s = monotonic_now_s();
    connection->has_failed = !connection->mosquitto;
    if (connection->has_failed)
        return;
    mosquitto_user_data_set(connection->mosquitto, connection);
    mosquitto_log_callback_set(connection->mosquitto, on_log);
    mosquitto_connect_v5_callback_set(connection->mosquitto, on_connect);
    mosquitto_publish_v5_callback_set(connection->mosquitto, on_publish);
    mosquitto_subscribe_callback_set(connection->mosquitto, on_subscribe);
    mosquitto_message_callback_set(connection->mosquitto, on_message);
}

/* An address that silently drops packets would hold an attempt for two minutes. */
static void limit_dialling(struct connection *connection)
{
    double now_s = monotonic_now_s();

    if (now_s - connection->dialled_s < connection->client->settings.keepalive_s)
        return;
    dial_hurry(connection->dial);
    connection->dialled_s = now_s;
}

static void exchange(struct connection *connection, short revents)
{
    struct mosquitto *mosquitto = connection->mosquitto;

    if (revents & (POLLIN | POLLERR | POLLHUP)) {
        check(connection, mosquitto_loop_read(mosquitto, 1));
        /* The broker holds its next answers back until TCP has acknowledged this one. */
        if (!connection->has_failed && connection->unanswered_count > 0)
            setsockopt(mosquitto_socket(mosquitto), IPPROTO_TCP, TCP_QUICKACK, &(int){1},
                       sizeof(int));
    }
    if (!connection->has_failed && mosquitto_want_write(mosquitto))
        check(connection, mosquitto_loop_write(mosquitto, 1));
    if (!connection->has_failed)
        check(connection, mosquitto_loop_misc(mosquitto));
    /* Some failures close the socket, or leave it dead, and return no error. */
    if (mosquitto_socket(mosquitto) < 0 || (revents & (POLLERR | POLLHUP | POLLNVAL)))
        check(connection, MOSQ_ERR_CONN_LOST);
}

static void check_for_silence(struct connection *connection)
{
    double overdue_s = monotonic_now_s() - connection->client->settings.keepalive_s;

    if ((!connection->is_up && connection->dialled_s < overdue_s) ||
        (connection->unanswered_count > 0 && connection->unanswered[0].published_s < overdue_s))
        check(connection, MOSQ_ERR_KEEPALIVE);
}

bool connection_service(struct connection *connection, short revents, struct error *error)
{
    if (connection->dial) {
        if (revents)
            finish_dialling(connection);
        else
            limit_dialling(connection);
    } else if (!connection->has_failed) {
        exchange(connection, revents);
        check_for_silence(connection);
    }
    if (connection->has_failed)
        *error = connection->failure;
    return !connection->has_failed;
}

bool connection_is_up(const struct connection *connection)
{
    return connection && connection->is_up && !connection->has_failed;
}

bool connection_has_room(const struct connection *connection)
{
    return connection_is_up(connection) && !mosquitto_want_write(connection->mosquitto);
}

size_t connection_unanswered(const struct connection *connection, enum topic_id topic)
{
    size_t count = 0;

    for (size_t i = 0; i < connection->unanswered_count; i++)
        count += connection->unanswered[i].topic == topic;
    return count;
}

void connection_subscribe(struct connection *connection, enum topic_id topic)
{
    struct unanswered request = {.topic = topic, .published_s = monotonic_now_s()};
    char path[TOPIC_PATH_SIZE];

    if (!connection_is_up(connection) || connection->unanswered_count == MAX_UNANSWERED)
        return;
    check(connection,
          mosquitto_subscribe_v5(connection->mosquitto, &request.message_id,
                                 topic_path(topic, connection->client, path), topics[topic].qos,
                                 MQTT_SUB_OPT_RETAIN_AS_PUBLISHED, NULL));
    connection->unanswered[connection->unanswered_count++] = request;
}

void connection_publish(struct connection *connection, enum topic_id topic, const char *payload,
                        int64_t tag)
{
    struct unanswered message = {.topic = topic, .tag = tag, .published_s = monotonic_now_s()};
    char path[TOPIC_PATH_SIZE];

    if (!payload)
        check(connection, MOSQ_ERR_NOMEM);
    if (connection->unanswered_count == MAX_UNANSWERED)
        check(connection, MOSQ_ERR_KEEPALIVE);
    if (!payload || !connection_is_up(connection))
        return;
    mosquitto_property *origin =
        topic == TOPIC_STATUS ? dial_origin_property(connection->client) : NULL;
    int code = mosquitto_publish_v5(
        connection->mosquitto, &message.message_id, topic_path(topic, connection->client, path),
        (int)strlen(payload), payload, topics[topic].qos, topics[topic].retained, origin);

    mosquitto_property_free_all(&origin);
    /* The library refuses it for the broker, and the connection is still good for the others. */
    if (code == MOSQ_ERR_OVERSIZE_PACKET) {
        connection->listener.answered(connection->listener.context, topic, tag,
                                      "it is over the broker's limit on a packet's size");
        return;
    }
    check(connection, code);
    if (topics[topic].qos > 0)
        connection->unanswered[connection->unanswered_count++] = message;
    if (topic == TOPIC_STATUS)
        connection->said_offline = strcmp(payload, STATUS_OFFLINE) == 0;
}
