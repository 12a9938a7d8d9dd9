/* One setting's text, turned into its value. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "config/table.h"

#define NUMBER_TEXT_SIZE 40
#define THOUSANDS_DIGITS 3

static bool parse_flag(const char *text, bool *flag)
{
    static const char *const words[] = {"no", "yes", "off", "on", "false", "true", "0", "1", NULL};
    int index = text_find(words, text);

    if (index >= 0)
        *flag = index % 2;
    return index >= 0;
}

static bool parse_integer(const struct setting *setting, const char *text, int *integer)
{
    char *end;

    errno = 0;
    /* Never octal: 010 is ten. */
    long number = strtol(text, &end, strncasecmp(text, "0x", 2) == 0 ? 16 : 10);

    if (errno || end == text || *end || number < setting->min || number > setting->max)
        return false;
    *integer = (int)number;
    return true;
}

static bool parse_number(const struct setting *setting, const char *text, double *target,
                         struct error *cause)
{
    char copy[NUMBER_TEXT_SIZE];
    double number;

    if (snprintf(copy, sizeof copy, "%s", text) >= (int)sizeof copy)
        return false;
    char *comma = strchr(copy, ',');

    if (comma && strlen(comma + 1) == THOUSANDS_DIGITS && copy[0] != '0')
        return error_set(cause, "the comma could mark decimals or thousands");
    if (comma)
        *comma = '.';
    if (!text_to_number(copy, &number) || number < setting->min || number > setting->max)
        return false;
    *target = number;
    return true;
}

static bool parse_choice(const struct setting *setting, const char *text, int *choice)
{
    int index = text_find(setting->choices, text);

    if (index >= 0)
        *choice = index;
    return index >= 0;
}

static bool parse(const struct setting *setting, const char *text, void *target,
                  struct error *cause)
{
    switch (setting->type) {
    case SETTING_TEXT:
        return snprintf(target, setting->size, "%s", text) < (int)setting->size;
    case SETTING_FLAG:
        return parse_flag(text, target);
    case SETTING_INTEGER:
        return parse_integer(setting, text, target);
    case SETTING_NUMBER:
        return parse_number(setting, text, target, cause);
    case SETTING_CHOICE:
        return parse_choice(setting, text, target);
    case SETTING_CUSTOM:
        return setting->parse(text, target, cause);
    }
    return false;
}

bool setting_assign(const struct setting *setting, const char *text, struct settings *settings,
                    struct error *error)
{
    struct error cause = {""};
    char allowed[SETTING_ALLOWED_SIZE];

    if (parse(setting, text, (char *)settings + setting->offset, &cause))
        return true;
    return error_set(error, "%s.%s cannot be '%.100s'%s%s; it takes %s", setting->section,
                     setting->key, text, *cause.text ? ": " : "", cause.text,
                     setting_allowed(setting, allowed));
}

const char *setting_allowed(const struct setting *setting, char text[SETTING_ALLOWED_SIZE])
{
    text[0] = '\0';
    if (setting->allowed)
        text_append(text, SETTING_ALLOWED_SIZE, "%s", setting->allowed);
    else if (setting->type == SETTING_TEXT)
        text_append(text, SETTING_ALLOWED_SIZE, "text of up to %zu bytes", setting->size - 1);
    else if (setting->type == SETTING_FLAG)
        text_append(text, SETTING_ALLOWED_SIZE, "yes or no");
    else if (setting->type == SETTING_CHOICE)
        text_append_list(text, SETTING_ALLOWED_SIZE, setting->choices);
    else
        text_append(text, SETTING_ALLOWED_SIZE, "a %snumber from %.10g to %.10g",
                    setting->type == SETTING_INTEGER ? "whole " : "", setting->min, setting->max);
    return text;
}
