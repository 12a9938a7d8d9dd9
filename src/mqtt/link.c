#include "mqtt/link.h"

#include <math.h>

#include "os/log.h"
#include "os/timeline.h"

/* A connection that ends sooner, as when two gateways share an id, does not reset the back-off. */
#define STEADY_S 20
#define FAREWELL_WAIT_S 2

static enum link_change go_down(struct link *link, struct error *cause)
{
    const struct mqtt_settings *settings = &link->client->settings;
    double now_s = monotonic_now_s();

    if (link->is_up && now_s - link->up_since_s > STEADY_S)
        backoff_reset(&link->backoff);
    error_prefix(cause, "%s the broker at %s:%d", link->is_up ? "lost" : "cannot connect to",
                 settings->host, settings->port);
    link->trouble = *cause;
    trouble_log_report(&link->log, cause);
    connection_close(link->connection);
    link->connection = NULL;
    link->is_up = false;
    link->next_attempt_s = now_s + backoff_next_s(&link->backoff, settings->retry_max_s);
    return LINK_WENT_DOWN;
}

static enum link_change come_up(struct link *link)
{
    const struct mqtt_client *client = link->client;

    if (trouble_log_clear(&link->log) || !link->was_ever_up)
        log_info("connected to the broker at %s:%d, publishing under vitalsd/%s/",
                 client->settings.host, client->settings.port, client->gateway.id);
    link->is_up = link->was_ever_up = true;
    link->up_since_s = monotonic_now_s();
    /* First, so that whoever sees `online` can send a command. */
    for (enum topic_id topic = 0; topic < TOPIC_COUNT; topic++) {
        if (topics[topic].is_heard && (topic != TOPIC_BIRTH || client->settings.discovery))
            connection_subscribe(link->connection, topic);
    }
    connection_publish(link->connection, TOPIC_STATUS, STATUS_ONLINE, 0);
    return LINK_CAME_UP;
}

enum link_change link_turn(struct link *link, int wake_fd, double until_s)
{
    struct pollfd fds[] = {{.fd = -1}, {.fd = wake_fd, .events = POLLIN}};
    double now_s = monotonic_now_s();
    struct error error;

    if (!link->connection && now_s >= link->next_attempt_s) {
        link->connection = connection_open(link->client, link->listener, &error);
        if (!link->connection)
            return go_down(link, &error);
    }
    double own_wait_s = link->connection ? connection_prepare_poll(link->connection, &fds[0])
                                         : link->next_attempt_s - now_s;
    double wait_s = fmax(0, fmin(own_wait_s, until_s - now_s));

    poll(fds, COUNT_OF(fds), isinf(wait_s) ? -1 : (int)ceil(wait_s * 1e3));
    if (!link->connection)
        return LINK_UNCHANGED;
    if (!connection_service(link->connection, fds[0].revents, &error))
        return go_down(link, &error);
    return !link->is_up && connection_is_up(link->connection) ? come_up(link) : LINK_UNCHANGED;
}

void link_hurry(struct link *link)
{
    backoff_reset(&link->backoff);
    link->next_attempt_s = 0;
}

void link_close(struct link *link)
{
    double until_s = monotonic_now_s() + FAREWELL_WAIT_S;

    if (link->is_up)
        connection_publish(link->connection, TOPIC_STATUS, STATUS_OFFLINE, 0);
    while (link->is_up && connection_unanswered(link->connection, TOPIC_STATUS) > 0 &&
           monotonic_now_s() < until_s)
        link_turn(link, -1, until_s);
    connection_close(link->connection);
    link->connection = NULL;
    link->is_up = false;
}
