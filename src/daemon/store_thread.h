/* The only thread that touches the database: it stores rows, reads out the backlog, and reviews. */
#pragma once

#include "daemon/mailbox.h"

struct store_thread;

/* Opens the store before it returns. */
struct store_thread *store_thread_start(const struct store_settings *settings, enum origin origin,
                                        struct mailbox *mailbox, struct error *error);
/* Makes a last attempt at what is still to be written, and closes the store. */
void store_thread_stop(struct store_thread *self);
