/* Reads the settings again and applies them, off the sensing thread. */
#pragma once

#include "daemon/arguments.h"
#include "daemon/sensing.h"

struct reload {
    const struct arguments *arguments;
    struct sensing_job *job;
    struct settings in_force;
    struct error trouble; /* what the last reload could not apply; else empty */
};

/* What loading the settings does not check: the files that they name. */
bool reload_check(const struct settings *settings, struct error *error);
/* Bad settings change nothing. Logs the outcome. */
void reload_now(struct reload *reload);
