#include "mqtt/dial.h"

#include <errno.h>
#include <mqtt_protocol.h>
#include <poll.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "mqtt/credentials.h"
#include "mqtt/topics.h"
#include "os/thread.h"

/* The broker drops a larger message for us, so that no command can fill the memory. */
#define LARGEST_HEARD_BYTES 262144
#define ABANDON_WAIT_MS 1000
#define HURRY_SIGNAL SIGRTMIN

struct dial {
    struct mqtt_client client; /* a copy, as the thread may outlive its caller */
    pthread_t thread;
    atomic_int holders;
    int ended_fd;
    struct mosquitto *mosquitto;
    bool ok;
    struct error error, logged;
};

void dial_note_log_line(struct error *logged, int level, const char *line)
{
    if (level == MOSQ_LOG_ERR && !logged->text[0])
        error_set(logged, "%s", line);
}

bool dial_explain(int code, const struct error *logged, struct error *error)
{
    if (logged->text[0])
        return error_set(error, "%s", logged->text);
    switch (code) {
    case MOSQ_ERR_ERRNO:
        return error_set(error, "%s", errno == EINTR ? "it does not answer" : strerror(errno));
    case MOSQ_ERR_EAI:
        return error_set(error, "cannot look up the name");
    case MOSQ_ERR_KEEPALIVE:
        return error_set(error, "it does not answer");
    case MOSQ_ERR_CONN_LOST:
    case MOSQ_ERR_NO_CONN:
        return error_set(error, "the connection was closed");
    default:
        return error_set(error, "%s", mosquitto_strerror(code));
    }
}

mosquitto_property *dial_origin_property(const struct mqtt_client *client)
{
    mosquitto_property *property = NULL;

    mosquitto_property_add_string_pair(&property, MQTT_PROP_USER_PROPERTY, "origin",
                                       client->origin);
    return property;
}

static void on_log(struct mosquitto *mosquitto, void *context, int level, const char *line)
{
    struct dial *dial = context;

    (void)mosquitto;
    dial_note_log_line(&dial->logged, level, line);
}

static int set_will(struct dial *dial)
{
    const struct topic *status = &topics[TOPIC_STATUS];
    mosquitto_property *origin = dial_origin_property(&dial->client);
    char path[TOPIC_PATH_SIZE];
    int code = mosquitto_will_set_v5(dial->mosquitto, topic_path(TOPIC_STATUS, &dial->client, path),
                                     (int)strlen(STATUS_OFFLINE), STATUS_OFFLINE, status->qos,
                                     status->retained, origin);

    if (code != MOSQ_ERR_SUCCESS)
        mosquitto_property_free_all(&origin);
    return code;
}

static bool connect_client(struct dial *dial)
{
    const struct mqtt_settings *settings = &dial->client.settings;
    char client_id[sizeof "vitalsd-" + GATEWAY_ID_SIZE];

    snprintf(client_id, sizeof client_id, "vitalsd-%s", dial->client.gateway.id);
    dial->mosquitto = mosquitto_new(client_id, true, dial);
    if (!dial->mosquitto)
        return error_set(&dial->error, "%s", strerror(errno));
    mosquitto_log_callback_set(dial->mosquitto, on_log);
    /* Before version 5, a broker acknowledges even what its ACL denies. */
    mosquitto_int_option(dial->mosquitto, MOSQ_OPT_PROTOCOL_VERSION, MQTT_PROTOCOL_V5);
    mosquitto_int_option(dial->mosquitto, MOSQ_OPT_TCP_NODELAY, 1);
    if (!credentials_apply(settings, dial->mosquitto, &dial->error))
        return false;
    mosquitto_property *limits = NULL;
    int code = set_will(dial);

    if (code == MOSQ_ERR_SUCCESS)
        code = mosquitto_property_add_int32(&limits, MQTT_PROP_MAXIMUM_PACKET_SIZE,
                                            LARGEST_HEARD_BYTES);
    if (code == MOSQ_ERR_SUCCESS)
        code = mosquitto_connect_bind_v5(dial->mosquitto, settings->host, settings->port,
                                         settings->keepalive_s, NULL, limits);
    mosquitto_property_free_all(&limits);
    return code == MOSQ_ERR_SUCCESS || dial_explain(code, &dial->logged, &dial->error);
}

static void destroy(struct dial *dial)
{
    mosquitto_destroy(dial->mosquitto);
    close(dial->ended_fd);
    free(dial);
}

static void release(struct dial *dial)
{
    if (atomic_fetch_sub(&dial->holders, 1) == 1)
        destroy(dial);
}

static void *run(void *context)
{
    struct dial *dial = context;
    sigset_t hurry;

    sigemptyset(&hurry);
    sigaddset(&hurry, HURRY_SIGNAL);
    pthread_sigmask(SIG_UNBLOCK, &hurry, NULL);
    dial->ok = connect_client(dial);
    eventfd_write(dial->ended_fd, 1);
    release(dial);
    return NULL;
}

static void only_interrupt(int signal_number)
{
    (void)signal_number;
}

/* Never undone: an abandoned thread may still be inside the library. */
static void start_library(void)
{
    mosquitto_lib_init();
    sigaction(HURRY_SIGNAL, &(struct sigaction){.sa_handler = only_interrupt}, NULL);
}

struct dial *dial_start(const struct mqtt_client *client, struct error *error)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    struct dial *dial = calloc(1, sizeof *dial);

    pthread_once(&once, start_library);
    if (!dial || (dial->ended_fd = eventfd(0, EFD_CLOEXEC)) < 0) {
        error_set(error, "%s", strerror(errno));
        free(dial);
        return NULL;
    }
    dial->client = *client;
    atomic_init(&dial->holders, 2);
    if (thread_start(&dial->thread, "dial", run, dial, error))
        return dial;
    destroy(dial);
    return NULL;
}

int dial_fd(const struct dial *dial)
{
    return dial->ended_fd;
}

void dial_hurry(struct dial *dial)
{
    /* The library has no time limit, but goes on to the next address when connect() fails. */
    pthread_kill(dial->thread, HURRY_SIGNAL);
}

struct mosquitto *dial_finish(struct dial *dial, struct error *error)
{
    struct mosquitto *mosquitto = NULL;

    pthread_join(dial->thread, NULL);
    if (dial->ok) {
        mosquitto = dial->mosquitto;
        dial->mosquitto = NULL;
        mosquitto_log_callback_set(mosquitto, NULL);
    } else {
        *error = dial->error;
    }
    destroy(dial);
    return mosquitto;
}

void dial_abandon(struct dial *dial)
{
    dial_hurry(dial);
    /* Exiting tears OpenSSL down, so a thread that is only busy in it is allowed to finish. */
    if (poll(&(struct pollfd){.fd = dial->ended_fd, .events = POLLIN}, 1, ABANDON_WAIT_MS) > 0)
        pthread_join(dial->thread, NULL);
    else
        pthread_detach(dial->thread);
    release(dial);
}
