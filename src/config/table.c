#include "config/table.h"

#include <stdint.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"

/* So that a key of another section is offered only if it is clearly nearer. */
#define OTHER_SECTION_DISTANCE 2

const struct setting_topic *const setting_topics[] = {
    &delivery_topic, &sensor_topic, &optical_topic, &exercise_topic,   &chest_topic,
    &posture_topic,  &rhythm_topic, &alarm_topic,   &simulation_topic, NULL,
};

const struct setting *setting_at(size_t index)
{
    for (const struct setting_topic *const *topic = setting_topics; *topic; topic++) {
        if (index < (*topic)->key_count)
            return &(*topic)->keys[index];
        index -= (*topic)->key_count;
    }
    return NULL;
}

const struct setting_section *setting_section_at(size_t index)
{
    for (const struct setting_topic *const *topic = setting_topics; *topic; topic++) {
        if (index < (*topic)->section_count)
            return &(*topic)->sections[index];
        index -= (*topic)->section_count;
    }
    return NULL;
}

const struct setting_section *setting_section_find(const char *name, struct error *error)
{
    const struct setting_section *section;
    const char *nearest = "";
    size_t nearest_distance = SIZE_MAX;

    for (size_t i = 0; (section = setting_section_at(i)); i++) {
        if (strcasecmp(name, section->name) == 0)
            return section;
        size_t distance = text_distance(name, section->name);

        if (distance < nearest_distance) {
            nearest = section->name;
            nearest_distance = distance;
        }
    }
    error_set(error, "unknown section [%s]; the nearest is [%s]", name, nearest);
    return NULL;
}

static void explain_unknown_key(const char *section, const char *key, struct error *error)
{
    const struct setting *setting;
    const struct setting *nearest = NULL;
    size_t nearest_distance = SIZE_MAX;
    char known[ERROR_TEXT_SIZE] = "";

    for (size_t i = 0; (setting = setting_at(i)); i++) {
        bool is_here = strcmp(setting->section, section) == 0;
        size_t distance = text_distance(key, setting->key);

        if (is_here)
            text_append(known, sizeof known, "%s%s", *known ? ", " : "", setting->key);
        else if (distance > 1)
            continue;
        else
            distance += OTHER_SECTION_DISTANCE;
        if (distance < nearest_distance) {
            nearest = setting;
            nearest_distance = distance;
        }
    }
    error_set(error, "unknown key '%s' in [%s]", key, section);
    if (nearest && strcmp(nearest->section, section) != 0)
        text_append(error->text, sizeof error->text, "; the nearest is '%s' in [%s]", nearest->key,
                    nearest->section);
    else if (nearest)
        text_append(error->text, sizeof error->text, "; the nearest is '%s' (of %s)", nearest->key,
                    known);
}

const struct setting *setting_find(const char *section, const char *key, struct error *error)
{
    const struct setting *setting;

    for (size_t i = 0; (setting = setting_at(i)); i++) {
        if (strcmp(setting->section, section) == 0 && strcasecmp(setting->key, key) == 0)
            return setting;
    }
    explain_unknown_key(section, key, error);
    return NULL;
}
