/* Keeps a connection to the broker: tries again with back-off, and tells `status` and the log. */
#pragma once

#include "mqtt/backoff.h"
#include "mqtt/connection.h"
#include "os/trouble_log.h"

enum link_change {
    LINK_UNCHANGED,
    LINK_CAME_UP,
    LINK_WENT_DOWN, /* or an attempt failed */
};

/* Set the first two, and leave the rest zero. */
struct link {
    const struct mqtt_client *client;
    struct connection_listener listener;
    struct connection *connection; /* NULL between attempts */
    bool is_up, was_ever_up;
    double up_since_s, next_attempt_s;
    struct error trouble; /* why it last went down */
    struct backoff backoff;
    struct trouble_log log;
};

/* Waits for the broker, for `wake_fd` (unless -1) or until the monotonic `until_s`, and acts. */
enum link_change link_turn(struct link *link, int wake_fd, double until_s);
/* Forgets the back-off, so that the next attempt is made now. */
void link_hurry(struct link *link);
/* Publishes `offline`, gives the broker a moment to answer, and disconnects. */
void link_close(struct link *link);
