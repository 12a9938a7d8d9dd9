/* vitalsd's command line. */
#pragma once

#include "config/options.h"

struct arguments {
    struct command_line line;
    enum origin origin;
    const char *replay_path;
    bool only_checks_config;
    double speed;        /* NAN if not given */
    double start_unix_s; /* NAN if not given */
    double duration_s;   /* INFINITY if not given */
};

/* Exits for --help, --version and wrong usage. */
struct arguments arguments_parse(int argc, char **argv);
