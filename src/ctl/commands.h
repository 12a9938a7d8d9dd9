/* vitalsctl's commands, one a file. */
#pragma once

#include "config/options.h"

struct command {
    const char *name;
    const struct command_syntax *syntax;
    /* argv[0] is the command's name. On false, main prints the error and exits with 1. */
    bool (*run)(int argc, char **argv, struct error *error);
};

extern const struct command analyse_command;
extern const struct command rhythm_command;
extern const struct command report_command;
extern const struct command import_command;
extern const struct command export_command;
extern const struct command status_command;
extern const struct command probe_command;
extern const struct command calibrate_command;
extern const struct command record_command;
extern const struct command off_command;
