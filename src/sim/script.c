#include "sim/script.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define BLANKS " \t\r\n"
#define BYTE_ORDER_MARK "\xef\xbb\xbf"
#define FAULT_SUFFIX ".fault"

struct variable {
    const char *key;
    size_t offset;
    bool is_flag;
    double min, max;
};

#define NUMBER_VARIABLE(key, member, usual, min, max, help) \
    {key, offsetof(struct scene, member), false, min, max},
#define FLAG_VARIABLE(key, member, ...) {key, offsetof(struct scene, member), true, 0, 0},
#define LISTED_KEY(key, ...) key ", "

static const struct variable variables[] = {SCENE_NUMBERS(NUMBER_VARIABLE)
                                                SCENE_FLAGS(FLAG_VARIABLE)};

/* In the order of enum fault. */
static const char *const fault_names[] = {"none",     "unplugged", "timeout",       "corrupt",
                                          "wrong_id", "frozen",    "kernel_driver", "no_permission",
                                          "no_bus",   "brown_out"};

static bool parse_number(const char *text, double min, double max, double *number)
{
    char *end;

    *number = strtod(text, &end);
    return *end == '\0' && isfinite(*number) && *number >= min && *number <= max;
}

static bool set_variable(struct scene *scene, const struct variable *variable, const char *value,
                         struct error *error)
{
    void *target = (char *)scene + variable->offset;

    if (!variable->is_flag)
        return parse_number(value, variable->min, variable->max, target) ||
               error_set(error, "%s takes a number from %g to %g, not '%s'", variable->key,
                         variable->min, variable->max, value);

    bool is_on = strcmp(value, "yes") == 0 || strcmp(value, "on") == 0;

    *(bool *)target = is_on;
    return is_on || strcmp(value, "no") == 0 || strcmp(value, "off") == 0 ||
           error_set(error, "%s takes yes or no, not '%s'", variable->key, value);
}

static bool set_fault(struct cue *cue, const char *value, struct error *error)
{
    char known[SCRIPT_MAX_LINE];
    size_t length = 0;

    cue->sets_fault = true;
    for (cue->fault = 0; cue->fault < COUNT_OF(fault_names); cue->fault++) {
        if (strcmp(value, fault_names[cue->fault]) == 0)
            return true;
        length += (size_t)snprintf(known + length, sizeof known - length, "%s%s",
                                   length ? ", " : "", fault_names[cue->fault]);
    }
    return error_set(error, "unknown fault '%s'; the faults are %s", value, known);
}

static bool set_key(struct cue *cue, const char *key, const char *value,
                    const struct sensor_settings sensors[SENSOR_COUNT], struct error *error)
{
    for (size_t i = 0; i < COUNT_OF(variables); i++)
        if (strcmp(key, variables[i].key) == 0)
            return set_variable(&cue->scene, &variables[i], value, error);
    for (enum sensor_id sensor = 0; sensor < SENSOR_COUNT; sensor++) {
        const char *name = sensor_names[sensor];

        if (strncmp(key, name, strlen(name)) != 0 || strcmp(key + strlen(name), FAULT_SUFFIX) != 0)
            continue;
        cue->sensor = sensor;
        return sensors[sensor].fitted ? set_fault(cue, value, error)
                                      : error_set(error, "no [%s] is fitted", name);
    }
    return error_set(error, "unknown key '%s'; the keys are %sand SENSOR" FAULT_SUFFIX, key,
                     SCENE_NUMBERS(LISTED_KEY) SCENE_FLAGS(LISTED_KEY));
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

    if (strncmp(line, BYTE_ORDER_MARK, strlen(BYTE_ORDER_MARK)) == 0)
        line += strlen(BYTE_ORDER_MARK);
    line[strcspn(line, "#")] = '\0';

    const char *seconds = strtok_r(line, BLANKS, &rest);
    const char *key = strtok_r(NULL, BLANKS, &rest);
    const char *value = strtok_r(NULL, BLANKS, &rest);

    if (!seconds)
        return true;
    if (!key || !value || strtok_r(NULL, BLANKS, &rest))
        return error_set(error, "expected SECONDS KEY VALUE, such as: 30 pulse 120");
    if (!parse_number(seconds, 0, INFINITY, &cue->time_s))
        return error_set(error, "'%s' is not a time in seconds", seconds);
    if (cue->time_s < earliest_s)
        return error_set(error, "the time goes back from %g to %g", earliest_s, cue->time_s);
    cue->sets_fault = false;
    return set_key(cue, key, value, sensors, error) && append(script, cue, error);
}

/* The line is empty at the end of the file. */
static bool read_line(FILE *file, char line[SCRIPT_MAX_LINE + 1], struct error *error)
{
    size_t length = 0;

    for (int byte = 0; byte != '\n' && (byte = getc(file)) != EOF;) {
        if (byte == '\0')
            return error_set(error, "this is not UTF-8 text");
        if (length == SCRIPT_MAX_LINE)
            return error_set(error, "the line is longer than %d bytes", SCRIPT_MAX_LINE);
        line[length++] = (char)byte;
    }
    line[length] = '\0';
    return !ferror(file) || error_set(error, "%s", strerror(errno));
}

bool script_load(struct script *script, const char *path, const struct scene *start,
                 const struct sensor_settings sensors[SENSOR_COUNT], struct error *error)
{
    struct cue cue = {.scene = *start};
    FILE *file = fopen(path, "re");
    unsigned long number = 0;
    bool good = true;

    *script = (struct script){0};
    if (!file)
        return error_set(error, "%s: %s", path, strerror(errno));
    while (good && !feof(file)) {
        char line[SCRIPT_MAX_LINE + 1] = "";

        number++;
        good = read_line(file, line, error) && parse_line(script, line, &cue, sensors, error);
    }
    fclose(file);
    if (!good)
        script_free(script);
    return good || error_prefix(error, "%s:%lu", path, number);
}

void script_free(struct script *script)
{
    free(script->cues);
    *script = (struct script){0};
}
