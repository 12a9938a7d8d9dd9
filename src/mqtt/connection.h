/*
 * One connection to the broker, from the attempt to its end, driven from a poll loop. Only closing
 * may block. What is unanswered at the end is forgotten: the database is the only backlog.
 */
#pragma once

#include <poll.h>
#include <stddef.h>
#include <stdint.h>

#include "base/error.h"
#include "mqtt/mqtt_settings.h"
#include "mqtt/topics.h"

struct heard_message {
    enum topic_id topic;
    const char *payload; /* not a string */
    size_t length;
    bool is_retained; /* as it was published */
};

struct connection_listener {
    /* The broker's answer to a QoS 1 message or a subscription. `refusal` is NULL if it was
     * accepted. */
    void (*answered)(void *context, enum topic_id topic, int64_t tag, const char *refusal);
    void (*heard)(void *context, const struct heard_message *message);
    void *context;
};

struct connection;

/* `client` must outlive it. */
struct connection *connection_open(const struct mqtt_client *client,
                                   struct connection_listener listener, struct error *error);
/* Unless the broker has accepted `offline`, it is left to publish the will. */
void connection_close(struct connection *connection);

/* Says what to wait for, and returns for how many seconds at most. */
double connection_prepare_poll(struct connection *connection, struct pollfd *fd);
/* Call after each poll. Returns false once the connection has failed. */
bool connection_service(struct connection *connection, short revents, struct error *error);

bool connection_is_up(const struct connection *connection);
/* Up, and the socket has taken all that was published. */
bool connection_has_room(const struct connection *connection);
size_t connection_unanswered(const struct connection *connection, enum topic_id topic);
/* A failure of these two shows at the next connection_service(). A refusal may come at once. */
void connection_subscribe(struct connection *connection, enum topic_id topic);
void connection_publish(struct connection *connection, enum topic_id topic, const char *payload,
                        int64_t tag);
