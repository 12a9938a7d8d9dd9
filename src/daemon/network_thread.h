/* Publishes new events, live messages and the backlog, in that order. It never blocks but in
 * poll(). */
#pragma once

#include "daemon/mailbox.h"
#include "mqtt/mqtt_settings.h"

struct network_thread;

struct network_thread *network_thread_start(const struct mqtt_client *client,
                                            struct mailbox *mailbox, struct error *error);
/* If connected, publishes the last `health` and `offline` first. */
void network_thread_stop(struct network_thread *self);
