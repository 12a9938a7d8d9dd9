/* The daemon's account of itself, for systemd and for `vitalsctl status`. */
#pragma once

#include "daemon/reload.h"

#define STATUS_LINE_SIZE 1024

/* The name of a thread that has stopped making progress, or NULL. */
const char *status_stalled_thread(struct delivery *delivery);
/* One line, which names all that is missing. */
void status_line(const struct reload *reload, char line[STATUS_LINE_SIZE]);
/* JSON, which the caller frees. NULL if memory ran out. */
char *status_report(const struct reload *reload);
