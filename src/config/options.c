#include "config/options.h"

#include <assert.h>
#include <getopt.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "formats/iso_time.h"
#include "os/log.h"

#define MAX_OPTIONS 32
/* Above every character, which is what getopt_long returns otherwise. */
#define FIRST_OPTION_CODE 256
#define SLOWEST_SPEED 0.01
#define FASTEST_SPEED 1e6
#define LOWEST_RATE_HZ 0.001
#define HIGHEST_RATE_HZ 1000

/* The shared options and a command's own, as one list. */
struct option_list {
    size_t count;
    const struct command_option *options[MAX_OPTIONS];
    void *contexts[MAX_OPTIONS];
};

bool option_choice(const char *argument, const char *const *choices, int *choice,
                   struct error *error)
{
    *choice = text_find(choices, argument);
    if (*choice >= 0)
        return true;
    error_set(error, "'%.40s' is not ", argument);
    text_append_list(error->text, sizeof error->text, choices);
    return false;
}

bool option_number(const char *argument, double least, double most, double *number,
                   struct error *error)
{
    if (text_to_number(argument, number) && *number >= least && *number <= most)
        return true;
    return error_set(error, "'%.40s' is not a number from %.10g to %.10g", argument, least, most);
}

bool option_time(const char *argument, double *unix_s, struct error *error)
{
    return iso_time_parse(argument, unix_s) ||
           error_set(error, "'%.40s' is not a time like 2026-03-01T22:30:00+01:00", argument);
}

bool option_speed(const char *argument, double *speed, struct error *error)
{
    *speed = INFINITY;
    return strcmp(argument, "max") == 0 ||
           option_number(argument, SLOWEST_SPEED, FASTEST_SPEED, speed, error);
}

static bool take_config(void *line, const char *argument, struct error *error)
{
    (void)error;
    ((struct command_line *)line)->settings.path = argument;
    return true;
}

static bool take_set(void *line, const char *argument, struct error *error)
{
    return settings_request_override(&((struct command_line *)line)->settings, argument, error);
}

static bool take_site(void *context, const char *argument, struct error *error)
{
    struct command_line *line = context;
    int site;

    line->has_site = option_choice(argument, site_names, &site, error);
    if (line->has_site)
        line->recording.site = site;
    return line->has_site;
}

static bool take_rate(void *line, const char *argument, struct error *error)
{
    return option_number(argument, LOWEST_RATE_HZ, HIGHEST_RATE_HZ,
                         &((struct command_line *)line)->recording.rate_hz, error);
}

static bool take_columns(void *line, const char *argument, struct error *error)
{
    ((struct command_line *)line)->recording.columns = argument;
    return *argument || error_set(error, "it names no column");
}

static bool take_date_order(void *line, const char *argument, struct error *error)
{
    static const char *const names[] = {"dmy", "mdy", "ymd", NULL};
    int index;
    bool is_known = option_choice(argument, names, &index, error);

    ((struct command_line *)line)->recording.date_order = ORDER_DMY + index;
    return is_known;
}

static bool take_decimal(void *line, const char *argument, struct error *error)
{
    static const char *const names[] = {"point", "comma", NULL};
    int index;
    bool is_known = option_choice(argument, names, &index, error);

    ((struct command_line *)line)->recording.decimal_mark = DECIMAL_POINT + index;
    return is_known;
}

static bool take_start(void *line, const char *argument, struct error *error)
{
    struct recording_options *options = &((struct command_line *)line)->recording;

    options->has_start = true;
    return option_time(argument, &options->start_unix_s, error);
}

static const struct command_option recording_options[] = {
    {"site", "SITE", "where the recording was made: finger, wrist or chest", take_site},
    {"rate", "HZ", "rows a second, for a file with no usable time", take_rate},
    {"columns", "A,B,...", "the columns' names, for a file with no usable header", take_columns},
    {"date-order", "dmy|mdy|ymd", "how to read a date like 04/07/15", take_date_order},
    {"decimal", "point|comma", "the decimal mark, where 1,234 could be either", take_decimal},
    {"start", "ISO-TIME", "the first row's date and time, for a file without", take_start},
};

static const struct command_option settings_options[] = {
    {"config", "FILE", "read the settings from this file", take_config},
    {"set", "SECTION.KEY=VALUE", "override one setting; may be repeated", take_set},
};

static bool has_option(const struct option_list *list, const char *name)
{
    for (size_t i = 0; i < list->count; i++) {
        if (strcmp(list->options[i]->name, name) == 0)
            return true;
    }
    return false;
}

/* A command's own option takes the place of a shared one of the same name. */
static void add_options(struct option_list *list, const struct command_option *options,
                        size_t count, void *context)
{
    assert(list->count + count <= MAX_OPTIONS);
    for (size_t i = 0; i < count; i++) {
        if (has_option(list, options[i].name))
            continue;
        list->options[list->count] = &options[i];
        list->contexts[list->count++] = context;
    }
}

static void print_option(const char *name, const char *argument, const char *help)
{
    char both[64];

    snprintf(both, sizeof both, "%s %s", name, argument ? argument : "");
    printf("  --%-22s %s\n", both, help);
}

static _Noreturn void print_help(const struct command_syntax *syntax,
                                 const struct option_list *list)
{
    printf("Usage: %s %s\n%s\n\n", syntax->name, syntax->usage, syntax->summary);
    for (size_t i = 0; i < list->count; i++)
        print_option(list->options[i]->name, list->options[i]->argument, list->options[i]->help);
    print_option("help", NULL, "show this help");
    print_option("version", NULL, "show the version");
    exit(EXIT_SUCCESS);
}

_Noreturn void command_line_refuse(const struct command_syntax *syntax, const char *format, ...)
{
    char cause[ERROR_TEXT_SIZE];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    log_error("%s (see '%s --help')", cause, syntax->name);
    exit(EXIT_USAGE);
}

static void take_options(const struct command_syntax *syntax, const struct option_list *list,
                         int argc, char **argv)
{
    struct option known[MAX_OPTIONS + 3] = {{"help", no_argument, NULL, 'h'},
                                            {"version", no_argument, NULL, 'V'}};
    struct error error;

    for (size_t i = 0; i < list->count; i++) {
        known[i + 2] = (struct option){list->options[i]->name,
                                       list->options[i]->argument ? required_argument : no_argument,
                                       NULL, FIRST_OPTION_CODE + (int)i};
    }
    for (int code; (code = getopt_long(argc, argv, ":h", known, NULL)) != -1;) {
        int index = code - FIRST_OPTION_CODE;

        if (code == 'h')
            print_help(syntax, list);
        if (code == 'V') {
            puts("vitalsd " PACKAGE_VERSION);
            exit(EXIT_SUCCESS);
        }
        if (code == ':')
            command_line_refuse(syntax, "%s needs a value", argv[optind - 1]);
        if (index < 0 || (size_t)index >= list->count)
            command_line_refuse(syntax, "unknown option '%s'", argv[optind - 1]);
        if (!list->options[index]->take(list->contexts[index], optarg, &error))
            command_line_refuse(syntax, "--%s: %s", list->options[index]->name, error.text);
    }
}

struct command_line command_line_parse(const struct command_syntax *syntax, int argc, char **argv,
                                       void *context)
{
    struct command_line line = {0};
    struct option_list list = {0};

    add_options(&list, syntax->options, syntax->option_count, context);
    if (syntax->reads_recordings)
        add_options(&list, recording_options, COUNT_OF(recording_options), &line);
    add_options(&list, settings_options, COUNT_OF(settings_options), &line);
    take_options(syntax, &list, argc, argv);
    line.recording.lacks_site = !line.has_site;
    for (; optind < argc; optind++) {
        if (line.operand_count == syntax->most_operands)
            command_line_refuse(syntax, "unexpected argument '%s'", argv[optind]);
        line.operands[line.operand_count++] = argv[optind];
    }
    if (line.operand_count < syntax->least_operands)
        command_line_refuse(syntax, "usage: %s %s", syntax->name, syntax->usage);
    return line;
}

void command_line_use_installed_settings(struct command_line *line)
{
    if (!line->settings.path && access(SETTINGS_DEFAULT_PATH, F_OK) == 0)
        line->settings.path = SETTINGS_DEFAULT_PATH;
}

bool command_line_settings(const struct command_line *line, struct settings *settings,
                           struct error *error)
{
    if (!settings_load(settings, &line->settings, error))
        return false;
    /* "chest" is about the accelerometer, and leaves the light where the settings have it. */
    if (line->has_site && line->recording.site != SITE_CHEST)
        settings->monitor.optical.site = (int)line->recording.site;
    return true;
}

bool command_line_settings_for_minutes(struct command_line *line, struct settings *settings,
                                       struct error *error)
{
    line->recording.monitor = &settings->monitor;
    return command_line_settings(line, settings, error);
}
