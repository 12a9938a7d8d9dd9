#include "config/settings.h"

#include <assert.h>
#include <stdio.h>
#include <string.h>

#include "config/file.h"
#include "config/table.h"

#define NAME_SIZE 128

bool settings_request_override(struct settings_request *request, const char *override,
                               struct error *error)
{
    const char *equals = strchr(override, '=');

    if (!equals || !memchr(override, '.', (size_t)(equals - override)))
        return error_set(error, "'%s' is not SECTION.KEY=VALUE", override);
    if (request->override_count == SETTINGS_MAX_OVERRIDES)
        return error_set(error, "it can be given %d times at most", SETTINGS_MAX_OVERRIDES);
    request->overrides[request->override_count++] = override;
    return true;
}

void settings_defaults(struct settings *settings)
{
    const struct setting *setting;
    struct error error;

    memset(settings, 0, sizeof *settings);
    for (size_t i = 0; (setting = setting_at(i)); i++) {
        bool is_valid =
            !setting->initial || setting_assign(setting, setting->initial, settings, &error);

        assert(is_valid);
        (void)is_valid;
    }
}

const struct setting_section *settings_add_section(struct settings *settings, const char *name,
                                                   struct error *error)
{
    const struct setting_section *section = setting_section_find(name, error);

    if (section && section->switches)
        *(bool *)((char *)settings + section->switch_offset) = true;
    return section;
}

static bool apply_override(struct settings *settings, const char *override, struct error *error)
{
    const char *equals = strchr(override, '=');
    char name[NAME_SIZE];

    snprintf(name, sizeof name, "%.*s", (int)(equals - override), override);
    char *dot = strrchr(name, '.');

    if (!dot)
        return error_set(error, "unknown section");
    *dot = '\0';
    const struct setting_section *section = settings_add_section(settings, name, error);
    const struct setting *setting = section ? setting_find(section->name, dot + 1, error) : NULL;

    return setting && setting_assign(setting, equals + 1, settings, error);
}

bool settings_have_sensors(const struct settings *settings)
{
    for (int sensor = 0; sensor < SENSOR_COUNT; sensor++) {
        if (settings->sensors[sensor].fitted)
            return true;
    }
    return false;
}

static void fit_usual_sensors(struct settings *settings)
{
    settings->sensors[SENSOR_OPTICAL].fitted = true;
    settings->sensors[SENSOR_CHEST].fitted = true;
    settings->sensors[SENSOR_MAGNETOMETER].fitted = true;
    settings->sensors[SENSOR_THERMOMETER].fitted = true;
}

bool settings_load(struct settings *settings, const struct settings_request *request,
                   struct error *error)
{
    settings_defaults(settings);
    if (request->path && !settings_read_file(settings, request->path, error))
        return false;
    /* Before the overrides, so that one for the optical sensor does not unfit the others. */
    if (request->fit_usual_sensors && !settings_have_sensors(settings))
        fit_usual_sensors(settings);
    for (size_t i = 0; i < request->override_count; i++) {
        if (!apply_override(settings, request->overrides[i], error))
            return error_prefix(error, "--set");
    }
    for (const struct setting_topic *const *topic = setting_topics; *topic; topic++) {
        if ((*topic)->finish && !(*topic)->finish(settings, error))
            return request->path ? error_prefix(error, "%s", request->path) : false;
    }
    return true;
}
