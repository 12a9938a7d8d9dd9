/*
 * The table of settings, from which they are parsed, checked, given defaults and documented.
 * Its rows are in keys_*.c, by topic.
 */
#pragma once

#include <stddef.h>

#include "config/settings.h"

enum setting_type {
    SETTING_TEXT,    /* char[] */
    SETTING_FLAG,    /* bool: yes or no, on or off */
    SETTING_INTEGER, /* int, from min to max; 0x57 is hexadecimal */
    SETTING_NUMBER,  /* double, from min to max */
    SETTING_CHOICE,  /* int: the index in `choices` */
    SETTING_CUSTOM,  /* whatever `parse` writes */
};

struct setting {
    const char *section;
    const char *key;
    enum setting_type type;
    size_t offset, size; /* in struct settings: use SETTING_AT */
    const char *initial; /* as a user would write it; NULL leaves zeros */
    double min, max;
    const char *const *choices; /* ends in NULL */
    /* On failure the error has the cause alone; the caller adds the place and `allowed`. */
    bool (*parse)(const char *text, void *target, struct error *error);
    const char *allowed; /* what `parse` takes, in words */
    const char *help;    /* whole sentences, for the manual page */
};

struct setting_section {
    const char *name;
    const char *help;
    /* If the section's presence switches something on: SECTION_SWITCHES a bool. */
    bool switches;
    size_t switch_offset;
};

struct setting_topic {
    const struct setting_section *sections;
    size_t section_count;
    const struct setting *keys; /* may be in another topic's sections */
    size_t key_count;
    /* Optional. Runs last, for what involves more than one key; it may fill in derived values. */
    bool (*finish)(struct settings *settings, struct error *error);
};

#define SETTING_AT(member) \
    .offset = offsetof(struct settings, member), .size = sizeof(((struct settings *)0)->member)
#define SECTION_SWITCHES(member) \
    .switches = true, .switch_offset = offsetof(struct settings, member)

extern const struct setting_topic sensor_topic;
extern const struct setting_topic optical_topic;
extern const struct setting_topic exercise_topic;
extern const struct setting_topic chest_topic;
extern const struct setting_topic posture_topic;
extern const struct setting_topic rhythm_topic;
extern const struct setting_topic alarm_topic;
extern const struct setting_topic delivery_topic;
extern const struct setting_topic simulation_topic;

/* In the manual's order; ends in NULL. */
extern const struct setting_topic *const setting_topics[];

#define SETTING_ALLOWED_SIZE 256

/* For walking the whole table: NULL past the last. */
const struct setting *setting_at(size_t index);
const struct setting_section *setting_section_at(size_t index);

/* In any letter case. An unknown name gives NULL, and an error that offers the nearest one. */
const struct setting_section *setting_section_find(const char *name, struct error *error);
const struct setting *setting_find(const char *section, const char *key, struct error *error);

/* On failure the error names the key and the value, and says what is allowed. */
bool setting_assign(const struct setting *setting, const char *text, struct settings *settings,
                    struct error *error);
/* "yes or no", "a number from 0 to 1" and so on. Returns `text`. */
const char *setting_allowed(const struct setting *setting, char text[SETTING_ALLOWED_SIZE]);
