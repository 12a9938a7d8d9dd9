/*
 * The blocking part of connecting (files, the name lookup, TCP), on a thread of its own that can
 * be abandoned. libmosquitto's asynchronous connect would still block in the lookup, and tries
 * only one of a name's addresses.
 */
#pragma once

#include <mosquitto.h>

#include "base/error.h"
#include "mqtt/mqtt_settings.h"

struct dial;

struct dial *dial_start(const struct mqtt_client *client, struct error *error);
/* Readable once the attempt has ended. */
int dial_fd(const struct dial *dial);
/* Gives up the address that is being tried, if one is. */
void dial_hurry(struct dial *dial);
/* Frees an attempt that has ended. Returns a client that awaits the broker's answer, or NULL. */
struct mosquitto *dial_finish(struct dial *dial, struct error *error);
/* Waits a second at most. */
void dial_abandon(struct dial *dial);

/* Keeps the library's first error line in `logged`: it tells a TLS failure's cause nowhere else. */
void dial_note_log_line(struct error *logged, int level, const char *line);
/* Words for a libmosquitto code; call it while errno is fresh. Returns false. */
bool dial_explain(int code, const struct error *logged, struct error *error);
/* The user property that marks a payload which is not JSON. NULL if memory ran out. */
mosquitto_property *dial_origin_property(const struct mqtt_client *client);
