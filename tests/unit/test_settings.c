#include "unit/suite.h"

#include <string.h>

#include "config/table.h"
#include "unit/scratch.h"

static struct settings settings;
static struct error error;

static bool load(const char *text, const char *override)
{
    struct settings_request request = {.path = scratch_file(text)};

    return (!override || settings_request_override(&request, override, &error)) &&
           settings_load(&settings, &request, &error);
}

START_TEST(every_key_has_a_section_a_valid_default_and_help)
{
    const struct setting *setting;

    for (size_t i = 0; (setting = setting_at(i)); i++) {
        ck_assert_msg(setting_section_find(setting->section, &error), "%s", error.text);
        ck_assert_ptr_eq(setting_find(setting->section, setting->key, &error), setting);
        ck_assert_msg(setting->help && *setting->help, "%s has no help", setting->key);
        ck_assert_msg(!setting->initial ||
                          setting_assign(setting, setting->initial, &settings, &error),
                      "%s", error.text);
        if (setting->type == SETTING_NUMBER)
            ck_assert_uint_eq(setting->size, sizeof(double));
        if (setting->type == SETTING_INTEGER || setting->type == SETTING_CHOICE)
            ck_assert_uint_eq(setting->size, sizeof(int));
        if (setting->type == SETTING_FLAG)
            ck_assert_uint_eq(setting->size, sizeof(bool));
    }
}
END_TEST

START_TEST(an_empty_section_fits_its_sensor_and_an_absent_one_does_not)
{
    ck_assert(load("[optical]\n[thermometer]", NULL));
    ck_assert(settings.sensors[SENSOR_OPTICAL].fitted);
    ck_assert_int_eq(settings.sensors[SENSOR_OPTICAL].address, 0x57);
    ck_assert(settings.sensors[SENSOR_THERMOMETER].fitted);
    ck_assert(!settings.sensors[SENSOR_CHEST].fitted);
    ck_assert(!settings.mqtt.enabled);
}
END_TEST

START_TEST(an_override_wins_and_its_key_follows_the_last_dot)
{
    ck_assert(load("[accelerometer.chest]\naddress = 0x53\n", "accelerometer.chest.address=0x1d"));
    ck_assert_int_eq(settings.sensors[SENSOR_CHEST].address, 0x1d);
}
END_TEST

START_TEST(takes_what_a_word_processor_makes_of_it)
{
    ck_assert_msg(load("[gateway]\nname = “Room 4”\n[optical]\nSwap LEDs: yes\n", NULL), "%s",
                  error.text);
    ck_assert_str_eq(settings.gateway.name, "Room 4");
    ck_assert(settings.monitor.optical.swap_leds);
}
END_TEST

START_TEST(takes_the_file_as_people_type_it)
{
    ck_assert_msg(load("\xef\xbb\xbf  [ Gateway ] # who\r\n\tNAME = \"Room #4\" # upstairs\r\n"
                       "[pulse]\r\n  min_confidence: 0,25 ; low\r\n[optical]\r\nswap_leds=On",
                       NULL),
                  "%s", error.text);
    ck_assert_str_eq(settings.gateway.name, "Room #4");
    ck_assert_double_eq(settings.monitor.optical.min_confidence, 0.25);
    ck_assert(settings.monitor.optical.swap_leds);
}
END_TEST

static const struct {
    const char *text, *line, *cause;
} mistakes[] = {
    {"[optical]\nswap_led = yes", ":2: ", "the nearest is 'swap_leds'"},
    {"[gateway]\n\nswap_leds = yes", ":3: ", "'swap_leds' in [optical]"},
    {"# a\n[optcal]\n", ":2: ", "the nearest is [optical]"},
    {"[optical]\nsite = toe", ":2: ", "finger or wrist"},
    {"[optical]\nswap_leds = maybe", ":2: ", "yes or no"},
    {"[mqtt]\nport = 70000", ":2: ", "from 1 to 65535"},
    {"[mqtt]\nport = 1883x", ":2: ", "'1883x'"},
    {"[pulse]\nmin_confidence = nan", ":2: ", "from 0 to 1"},
    {"[pulse]\nmin_confidence = 1,000", ":2: ", "decimals or thousands"},
    {"[mqtt]\nport = 1\nport = 2", ":3: ", "already set on line 2"},
    {"id = a", ":1: ", "before any [section]"},
    {"[gateway]\nid\nname = a", ":2: ", "key = value"},
    {"[gateway]\nid", ":2: ", "key = value"},
    {"[gateway\nid = a", ":1: ", "lacks its ]"},
};

START_TEST(a_mistake_is_named_with_its_line)
{
    ck_assert(!load(mistakes[_i].text, NULL));
    ck_assert_contains(error.text, mistakes[_i].line);
    ck_assert_contains(error.text, mistakes[_i].cause);
}
END_TEST

START_TEST(a_long_line_is_refused_and_not_cut)
{
    char text[400] = "[store]\npath = ";

    memset(text + strlen(text), 'x', 300);
    ck_assert(!load(text, NULL));
    ck_assert_contains(error.text, ":2: the line is longer than 197 bytes");
}
END_TEST

SUITE(settings)
{
    tcase_add_test(tests, every_key_has_a_section_a_valid_default_and_help);
    tcase_add_test(tests, an_empty_section_fits_its_sensor_and_an_absent_one_does_not);
    tcase_add_test(tests, an_override_wins_and_its_key_follows_the_last_dot);
    tcase_add_test(tests, takes_what_a_word_processor_makes_of_it);
    tcase_add_test(tests, takes_the_file_as_people_type_it);
    tcase_add_loop_test(tests, a_mistake_is_named_with_its_line, 0, COUNT_OF(mistakes));
    tcase_add_test(tests, a_long_line_is_refused_and_not_cut);
}
