/* Sends what is not a stored row: the queue of live messages, and retained ones that are due. */
#pragma once

#include "daemon/mailbox.h"
#include "mqtt/link.h"

/* For the network thread. Returns when it next has something to do, if nothing wakes it before. */
double live_sender_turn(struct mailbox *mailbox, struct link *link);
/* Makes the latest message of each retained topic due, as the broker may have lost it. */
void live_sender_repeat_retained(struct mailbox *mailbox);
