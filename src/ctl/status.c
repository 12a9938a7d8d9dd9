#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "ctl/commands.h"
#include "ctl/status_text.h"
#include "formats/json.h"
#include "formats/row_writer.h"
#include "os/status_socket.h"
#include "store/summary.h"

#define KEY_PATH_SIZE 128
#define MOST_DECIMALS 2

static bool take_format(void *format, const char *argument, struct error *error)
{
    return option_choice(argument, output_format_names, format, error);
}

static const struct command_option options[] = {
    {"format", "FORMAT", "text (the default), csv or json", take_format},
};

static const struct command_syntax syntax = {
    .name = "vitalsctl status",
    .usage = "[OPTION]...",
    .summary = "Show the daemon's sensors, last values, backlog and clock, and its database.",
    .options = options,
    .option_count = COUNT_OF(options),
};

static json_t *report_of_absence(const char *condition, const char *summary)
{
    return json_pack("{s:s, s:s, s:n, s:n, s:n, s:n, s:n, s:n}", "daemon", condition, "summary",
                     summary, "pid", "state", "health", "alarms", "rhythm", "broker");
}

static json_t *ask_daemon(const char *database_path, struct error *error)
{
    static char answer[STATUS_ANSWER_SIZE];

    switch (status_socket_ask(database_path, answer, error)) {
    case STATUS_ANSWERED:
        error_set(error, "cannot read the daemon's answer");
        return json_loads(answer, 0, NULL);
    case STATUS_NOBODY_THERE:
        return report_of_absence("stopped", "nobody is being monitored");
    case STATUS_NO_ANSWER:
        return report_of_absence("stale", "it does not answer");
    default:
        return NULL;
    }
}

static void write_leaf(struct row_writer *writer, const char *key, json_t *value)
{
    struct fields row = {0};

    fields_add_text(&row, "key", key);
    if (json_is_boolean(value))
        fields_add_flag(&row, "value", json_is_true(value));
    else if (json_is_number(value))
        fields_add_number(&row, "value", json_number_value(value),
                          json_is_real(value) ? MOST_DECIMALS : 0);
    else
        fields_add_text(&row, "value", json_string_value(value));
    row_writer_add(writer, &row);
}

/* A row for each value, named by its path. NOLINTNEXTLINE(misc-no-recursion): four levels deep */
static void write_leaves(struct row_writer *writer, const char *prefix, json_t *object)
{
    for (void *at = json_object_iter(object); at; at = json_object_iter_next(object, at)) {
        json_t *value = json_object_iter_value(at);
        char key[KEY_PATH_SIZE];

        key[0] = '\0';
        text_append(key, sizeof key, "%s%s%s", prefix, *prefix ? "." : "",
                    json_object_iter_key(at));
        for (size_t i = 0; i < json_array_size(value); i++) {
            char item_key[KEY_PATH_SIZE + sizeof ".18446744073709551615"];

            snprintf(item_key, sizeof item_key, "%s.%zu", key, i);
            write_leaves(writer, item_key, json_array_get(value, i));
        }
        if (json_is_object(value))
            write_leaves(writer, key, value);
        else if (!json_is_array(value))
            write_leaf(writer, key, value);
    }
}

static void print(json_t *report, enum output_format format)
{
    struct fields header = {0};

    if (format == FORMAT_TEXT) {
        status_text_print(report);
    } else if (format == FORMAT_JSON) {
        json_dumpf(report, stdout, JSON_OUTPUT_FLAGS);
        putchar('\n');
    } else {
        fields_add_text(&header, "key", NULL);
        fields_add_text(&header, "value", NULL);
        struct row_writer writer = row_writer_start(stdout, format, &header);

        write_leaves(&writer, "", report);
        row_writer_finish(&writer);
    }
}

static bool run(int argc, char **argv, struct error *error)
{
    int format = FORMAT_TEXT;
    struct command_line line = command_line_parse(&syntax, argc, argv, &format);
    static struct settings settings;

    if (!line.settings.path && access(SETTINGS_DEFAULT_PATH, F_OK) == 0)
        line.settings.path = SETTINGS_DEFAULT_PATH;
    if (!command_line_settings(&line, &settings, error))
        return false;
    json_t *report = ask_daemon(settings.store.path, error);

    if (!report)
        return false;
    json_object_set_new(report, "database", store_summary(settings.store.path));
    print(report, format);
    const char *condition = json_string_value(json_object_get(report, "daemon"));
    bool is_running = condition && strcmp(condition, "running") == 0;

    error_set(error, "the daemon of %s is %s", settings.store.path,
              condition && strcmp(condition, "stale") == 0 ? "stale" : "not running");
    json_decref(report);
    return is_running;
}

const struct command status_command = {"status", &syntax, run};
