#include "config/table.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "monitor/alarm_rules.h"

static bool parse_axes(const char *text, void *target, struct error *error)
{
    return axes_parse(text, target, error);
}

/* Far beyond any data sheet's limits: a chip that needs more is broken. */
#define LARGEST_OFFSET_G 1
#define LARGEST_OFFSET_UT 400
#define LOWEST_GAIN 0.5
#define HIGHEST_GAIN 2

static bool parse_offset_g(const char *text, void *target, struct error *error)
{
    return axis_numbers_parse(text, -LARGEST_OFFSET_G, LARGEST_OFFSET_G, target, error);
}

static bool parse_offset_ut(const char *text, void *target, struct error *error)
{
    return axis_numbers_parse(text, -LARGEST_OFFSET_UT, LARGEST_OFFSET_UT, target, error);
}

static bool parse_gain(const char *text, void *target, struct error *error)
{
    return axis_numbers_parse(text, LOWEST_GAIN, HIGHEST_GAIN, target, error);
}

#define HIGHEST_LINE 1023

static bool parse_line(const char *text, void *target, struct error *error)
{
    double number = GPIO_NO_LINE;

    if (strcmp(text, "none") != 0 && !(text_to_number(text, &number) && number >= 0 &&
                                       number <= HIGHEST_LINE && number == floor(number)))
        return error_set(error, "that is no line");
    *(int *)target = (int)number;
    return true;
}

/* clang-format off */
#define GPIO_CHIP_KEY(name, member) \
    {name, "gpio_chip", SETTING_TEXT, SETTING_AT(member), \
     .help = "The label of the GPIO chip that has its lines, as gpiodetect shows it. Without " \
             "one, it is the header of a Raspberry Pi."}

#define LINE_KEY(name, key, member, usual, words) \
    {name, key, SETTING_CUSTOM, SETTING_AT(member), .initial = (usual), .parse = parse_line, \
     .allowed = "a GPIO number from 0 to 1023, or none", .help = (words)}

#define CHIP_KEYS(name, sensor, chips, usual_chip, usual_address, address_help) \
    {name, "chip", SETTING_CHOICE, SETTING_AT(sensors[sensor].chip), .initial = (usual_chip), \
     .choices = (chips), .help = "The chip that is fitted."}, \
    {name, "bus", SETTING_TEXT, SETTING_AT(sensors[sensor].bus), .initial = "/dev/i2c-1", \
     .help = "The I2C bus that it is wired to."}, \
    {name, "address", SETTING_INTEGER, SETTING_AT(sensors[sensor].address), \
     .initial = (usual_address), .min = 0x08, .max = 0x77, \
     .help = "Its 7-bit address. " address_help}

#define VECTOR_KEYS(name, sensor, parse_offset, unit) \
    {name, "axes", SETTING_CUSTOM, SETTING_AT(sensors[sensor].axes), .initial = "x y z", \
     .parse = parse_axes, .allowed = "x, y and z in any order, each with an optional minus sign", \
     .help = "The axes of the chip that point forward, to the wearer's right and toward the " \
             "feet, such as z -x -y."}, \
    {name, "offset", SETTING_CUSTOM, SETTING_AT(sensors[sensor].errors.offset), \
     .initial = "0 0 0", .parse = (parse_offset), .allowed = "three numbers, in " unit, \
     .help = "What the chip's own X, Y and Z read when they should read 0. It is subtracted " \
             "first."}, \
    {name, "gain", SETTING_CUSTOM, SETTING_AT(sensors[sensor].errors.gain), .initial = "1 1 1", \
     .parse = parse_gain, .allowed = "three numbers from 0.5 to 2", \
     .help = "What the chip's own X, Y and Z read for each true unit. Readings are divided by " \
             "it, after the offset and before the axes are turned."}

#define ACCELEROMETER_KEYS(name, sensor, usual_address) \
    CHIP_KEYS(name, sensor, accelerometer_chips, "adxl345", usual_address, \
              "An ADXL345 is at 0x53 with SDO low, and at 0x1d with SDO high."), \
    VECTOR_KEYS(name, sensor, parse_offset_g, "g")
/* clang-format on */

static const struct setting_section sections[] = {
    {"optical", "The pulse oximeter. Without this section none is fitted.",
     SECTION_SWITCHES(sensors[SENSOR_OPTICAL].fitted)},
    {"accelerometer.chest", "The accelerometer on the chest. Without this section none is fitted.",
     SECTION_SWITCHES(sensors[SENSOR_CHEST].fitted)},
    {"accelerometer.chest2",
     "A second accelerometer on the trunk. Without this section none is fitted.",
     SECTION_SWITCHES(sensors[SENSOR_CHEST2].fitted)},
    {"accelerometer.wrist",
     "The accelerometer beside the optical sensor. Without this section none is fitted.",
     SECTION_SWITCHES(sensors[SENSOR_WRIST].fitted)},
    {"magnetometer", "The magnetometer on the chest. Without this section none is fitted.",
     SECTION_SWITCHES(sensors[SENSOR_MAGNETOMETER].fitted)},
    {"thermometer", "The skin thermometer. Without this section none is fitted.",
     SECTION_SWITCHES(sensors[SENSOR_THERMOMETER].fitted)},
    {"bedside", "The buttons, and the lamp or buzzer. Without this section none is fitted.",
     SECTION_SWITCHES(bedside.fitted)},
};

static const struct setting keys[] = {
    CHIP_KEYS("optical", SENSOR_OPTICAL, optical_chips, "max30102", "0x57",
              "A MAX30102 is always at 0x57."),
    {"optical", "max_led_ma", SETTING_NUMBER, SETTING_AT(sensors[SENSOR_OPTICAL].leds.max_ma),
     .initial = "25", .min = 1, .max = 51,
     .help = "The most current, in milliamperes, that an LED is given when little light comes "
             "back. More current warms the skin."},
    {"optical", "led_idle_counts", SETTING_INTEGER,
     SETTING_AT(sensors[SENSOR_OPTICAL].leds.skin_counts), .initial = "15000", .min = 0,
     .max = 200000,
     .help = "With less light than this, in counts at 7 mA, the sensor is taken to be off the "
             "skin and its LEDs drop to 1 mA. With 0 they never drop."},
    ACCELEROMETER_KEYS("accelerometer.chest", SENSOR_CHEST, "0x53"),
    ACCELEROMETER_KEYS("accelerometer.chest2", SENSOR_CHEST2, "0x1d"),
    ACCELEROMETER_KEYS("accelerometer.wrist", SENSOR_WRIST, "0x1d"),
    CHIP_KEYS("magnetometer", SENSOR_MAGNETOMETER, magnetometer_chips, "lis3mdl", "0x1c",
              "A LIS3MDL is at 0x1c with SA1 low, and at 0x1e with SA1 high."),
    VECTOR_KEYS("magnetometer", SENSOR_MAGNETOMETER, parse_offset_ut, "microteslas"),
    CHIP_KEYS("thermometer", SENSOR_THERMOMETER, thermometer_chips, "mlx90614", "0x5a",
              "An MLX90614 leaves the factory at 0x5a."),
    GPIO_CHIP_KEY("bedside", bedside.gpio_chip),
    LINE_KEY("bedside", "help_line", bedside.help_line, "17",
             "The line of the button that calls for help, and acknowledges when it is held."),
    LINE_KEY("bedside", "activity_line", bedside.activity_line, "27",
             "The line of the button that steps through the activities."),
    LINE_KEY("bedside", "alarm_line", bedside.alarm_line, "22",
             "The line that goes high to light the lamp or sound the buzzer."),
    {"bedside", "lowest_priority", SETTING_CHOICE, SETTING_AT(bedside.lowest_priority),
     .initial = "low", .choices = alarm_priority_names,
     .help = "Alarms of a lower priority than this leave the lamp or buzzer off."},
    {"bedside", "debounce_ms", SETTING_NUMBER, SETTING_AT(bedside.debounce_ms), .initial = "20",
     .min = 1, .max = 500, .help = "How long a button must stay down, or up, for that to count."},
    {"bedside", "hold_seconds", SETTING_NUMBER, SETTING_AT(bedside.hold_s), .initial = "3",
     .min = 1, .max = 9, .help = "How long the help button is held to acknowledge."},
    {"bedside", "stuck_seconds", SETTING_NUMBER, SETTING_AT(bedside.stuck_s), .initial = "15",
     .min = 10, .max = 600,
     .help = "A button that is down for this long is reported as stuck, and acknowledges nothing."},
};

static bool collide(const struct sensor_settings *one, const struct sensor_settings *other)
{
    return one->fitted && other->fitted && one->address == other->address &&
           strcmp(one->bus, other->bus) == 0;
}

static bool check_addresses(struct settings *settings, struct error *error)
{
    const struct sensor_settings *sensors = settings->sensors;

    for (int one = 0; one < SENSOR_COUNT; one++)
        for (int other = one + 1; other < SENSOR_COUNT; other++)
            if (collide(&sensors[one], &sensors[other]))
                return error_set(error,
                                 "[%s] and [%s] are both at address 0x%02x on %s; give one of "
                                 "them another address or bus",
                                 sensor_names[one], sensor_names[other],
                                 (unsigned)sensors[one].address, sensors[one].bus);
    return true;
}

const struct setting_topic sensor_topic = {sections, COUNT_OF(sections), keys, COUNT_OF(keys),
                                           check_addresses};
