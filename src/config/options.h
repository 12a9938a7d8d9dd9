/* Command lines: the options that both programs share, and the way to add their own. */
#pragma once

#include <stdbool.h>

#include "config/settings.h"
#include "formats/recording.h"

#define EXIT_USAGE 2
#define MAX_OPERANDS 4

struct command_option {
    const char *name;
    const char *argument; /* its name in the help; NULL if it takes none */
    const char *help;
    /* Gets the context given to command_line_parse(). The error has the cause alone. */
    bool (*take)(void *context, const char *argument, struct error *error);
};

struct command_syntax {
    const char *name;  /* "vitalsctl analyse" */
    const char *usage; /* what follows the name */
    const char *summary;
    const struct command_option *options;
    size_t option_count;
    size_t least_operands, most_operands;
    bool reads_recordings; /* takes --site, --rate, --columns and the like */
};

struct command_line {
    struct settings_request settings;
    struct recording_options recording;
    bool has_site;
    const char *operands[MAX_OPERANDS];
    size_t operand_count;
};

/* Exits for --help and --version, and with EXIT_USAGE for a mistake. */
struct command_line command_line_parse(const struct command_syntax *syntax, int argc, char **argv,
                                       void *context);
_Noreturn void command_line_refuse(const struct command_syntax *syntax, const char *format, ...)
    PRINTF_LIKE(2, 3);
/* For commands about the installed daemon: without --config, take its settings if there are any. */
void command_line_use_installed_settings(struct command_line *line);
/* Loads the settings; --site overrides optical.site. */
bool command_line_settings(const struct command_line *line, struct settings *settings,
                           struct error *error);
/* The same, and points `line->recording` at them, so that raw samples can be made into minutes. */
bool command_line_settings_for_minutes(struct command_line *line, struct settings *settings,
                                       struct error *error);

/* For `take` functions. */
bool option_choice(const char *argument, const char *const *choices, int *choice,
                   struct error *error);
bool option_time(const char *argument, double *unix_s, struct error *error);
bool option_number(const char *argument, double least, double most, double *number,
                   struct error *error);
/* A factor, or "max" for INFINITY. */
bool option_speed(const char *argument, double *speed, struct error *error);
