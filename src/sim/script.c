#include "sim/script.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "formats/line_reader.h"

#define BLANKS " \t"
#define LARGEST_AXIS_ERROR 1000

struct variable {
    const char *key;
    size_t offset;
    bool is_flag;
    double min, max;
    const char *const *choices;
};

#define NUMBER_VARIABLE(key, member, usual, lowest, highest, help) \
    {key, offsetof(struct scene, member), .min = (lowest), .max = (highest)},
#define CHOICE_VARIABLE(key, member, usual, words, help) \
    {key, offsetof(struct scene, member), .choices = (words)},
#define FLAG_VARIABLE(key, member, ...) {key, offsetof(struct scene, member), .is_flag = true},
#define SCENE_VARIABLES \
    SCENE_NUMBERS(NUMBER_VARIABLE) SCENE_CHOICES(CHOICE_VARIABLE) SCENE_FLAGS(FLAG_VARIABLE)
#define LISTED_KEY(key, ...) key ", "

static const struct variable variables[] = {SCENE_VARIABLES};

/* In the order of enum fault. */
static const char *const fault_names[] = {
    "none",          "unplugged",     "timeout",     "corrupt",  "wrong_id",  "frozen",
    "kernel_driver", "no_permission", "no_bus",      "io_error", "stuck_bus", "floating",
    "flaky",         "stuck_axis",    "pinned_axis", "stall",    "brown_out", NULL};

static bool set_number(double *number, const struct variable *variable, const char *value,
                       struct error *error)
{
    return (text_to_number(value, number) && *number >= variable->min &&
            *number <= variable->max) ||
           error_set(error, "%s takes a number from %g to %g, not '%s'", variable->key,
                     variable->min, variable->max, value);
}

static bool set_choice(int *choice, const struct variable *variable, const char *value,
                       struct error *error)
{
    *choice = text_find(variable->choices, value);
    if (*choice >= 0)
        return true;
    error_set(error, "%s is not '%s' but one of ", variable->key, value);
    text_append_list(error->text, sizeof error->text, variable->choices);
    return false;
}

static bool set_variable(struct scene *scene, const struct variable *variable, const char *value,
                         struct error *error)
{
    static const char *const flag_words[] = {"no", "yes", "off", "on", NULL};
    void *target = (char *)scene + variable->offset;

    if (variable->choices)
        return set_choice(target, variable, value, error);
    if (!variable->is_flag)
        return set_number(target, variable, value, error);

    int word = text_find(flag_words, value);

    *(bool *)target = word % 2;
    return word >= 0 || error_set(error, "%s takes yes or no, not '%s'", variable->key, value);
}

static bool set_fault(struct cue *cue, const char *value, struct error *error)
{
    int fault = text_find(fault_names, value);

    if (fault < 0) {
        error_set(error, "unknown fault '%s'; the faults are ", value);
        text_append_list(error->text, sizeof error->text, fault_names);
        return false;
    }
    cue->fault = fault;
    return true;
}

static bool set_chip(struct cue *cue, const char *value, struct error *error)
{
    if (cue->change == CHANGE_FAULT) {
        if (!set_fault(cue, value, error))
            return false;
        if (cue->fault != FAULT_STUCK_AXIS && cue->fault != FAULT_PINNED_AXIS)
            return true;
    }
    if (cue->sensor == SENSOR_OPTICAL || cue->sensor == SENSOR_THERMOMETER)
        return error_set(error, "[%s] has no axes", sensor_names[cue->sensor]);
    return cue->change == CHANGE_FAULT ||
           axis_numbers_parse(value, -LARGEST_AXIS_ERROR, LARGEST_AXIS_ERROR, cue->numbers, error);
}

static bool set_key(struct cue *cue, const char *key, const char *value,
                    const struct sensor_settings sensors[SENSOR_COUNT], struct error *error)
{
    /* In the order of enum chip_change. */
    static const char *const suffixes[] = {".fault", ".offset", ".gain", NULL};

    for (size_t i = 0; i < COUNT_OF(variables); i++)
        if (strcmp(key, variables[i].key) == 0)
            return set_variable(&cue->scene, &variables[i], value, error);
    for (enum sensor_id sensor = 0; sensor < SENSOR_COUNT; sensor++) {
        const char *name = sensor_names[sensor];
        size_t length = strlen(name);
        int suffix = strncmp(key, name, length) == 0 ? text_find(suffixes, key + length) : -1;

        if (suffix < 0)
            continue;
        cue->sensor = sensor;
        cue->change = CHANGE_FAULT + suffix;
        return sensors[sensor].fitted ? set_chip(cue, value, error)
                                      : error_set(error, "no [%s] is fitted", name);
    }
    return error_set(
        error, "unknown key '%s'; the keys are %sSENSOR.fault, SENSOR.offset and SENSOR.gain", key,
        SCENE_NUMBERS(LISTED_KEY) SCENE_CHOICES(LISTED_KEY) SCENE_FLAGS(LISTED_KEY));
}

static bool append(struct script *script, const struct cue *cue, struct error *error)
{
    if (script->count == SCRIPT_MAX_CUES)
        return error_set(error, "a script has at most %d changes", SCRIPT_MAX_CUES);
    if (script->count == script->capacity) {
        size_t capacity = 2 * script->capacity + 1;
        struct cue *cues = reallocarray(script->cues, capacity, sizeof *cues);

        if (!cues)
            return error_set(error, "out of memory");
        script->cues = cues;
        script->capacity = capacity;
    }
    script->cues[script->count++] = *cue;
    return true;
}

/* `cue` is the one before, and becomes this line's. */
static bool parse_line(struct script *script, char *line, struct cue *cue,
                       const struct sensor_settings sensors[SENSOR_COUNT], struct error *error)
{
    double earliest_s = cue->time_s;
    char *rest;

    line[strcspn(line, "#")] = '\0';

    const char *seconds = strtok_r(text_trim(line), BLANKS, &rest);
    const char *key = strtok_r(NULL, BLANKS, &rest);
    char *value = strtok_r(NULL, "", &rest);

    if (!seconds)
        return true;
    if (!key || !value)
        return error_set(error, "expected SECONDS KEY VALUE, such as: 30 pulse 120");
    if (!text_to_number(seconds, &cue->time_s) || cue->time_s < 0)
        return error_set(error, "'%s' is not a time in seconds", seconds);
    if (cue->time_s < earliest_s)
        return error_set(error, "the time goes back from %g to %g", earliest_s, cue->time_s);
    cue->change = CHANGE_NOTHING;
    return set_key(cue, key, text_trim(value), sensors, error) && append(script, cue, error);
}

bool script_load(struct script *script, const char *path, const struct scene *start,
                 const struct sensor_settings sensors[SENSOR_COUNT], struct error *error)
{
    struct cue cue = {.scene = *start};
    struct line_reader *reader = line_reader_open(path, error);
    enum read_result result;
    char *line;

    *script = (struct script){0};
    if (!reader)
        return false;
    while ((result = line_reader_next(reader, &line, error)) == READ_MORE) {
        if (!parse_line(script, line, &cue, sensors, error)) {
            line_reader_blame(reader, error);
            break;
        }
    }
    line_reader_close(reader);
    if (result != READ_END)
        script_free(script);
    return result == READ_END;
}

void script_free(struct script *script)
{
    free(script->cues);
    *script = (struct script){0};
}
