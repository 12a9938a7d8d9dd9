/* The thread that talks to systemd and to `vitalsctl status`, and reloads on SIGHUP. */
#pragma once

#include "daemon/arguments.h"
#include "daemon/sensing.h"

struct supervisor;

/* SIGHUP must be blocked in every thread. Tells systemd that the daemon is ready. */
struct supervisor *supervisor_start(const struct arguments *arguments,
                                    const struct settings *settings, struct sensing_job *job,
                                    struct error *error);
void supervisor_stop(struct supervisor *supervisor);
