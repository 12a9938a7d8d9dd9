#include "config/table.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "chips/driver.h"
#include "chips/wiring.h"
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

#define USUAL_I2C_BUS "/dev/i2c-1"
#define USUAL_SPI_BUS "/dev/spidev0.0"
#define LIS3MDL_ADDRESS 0x1c
#define MLX90614_ADDRESS 0x5a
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
    {name, "bus", SETTING_TEXT, SETTING_AT(sensors[sensor].bus), .initial = USUAL_I2C_BUS, \
     .help = "The I2C bus that it is wired to. An ADXL345 may, and the discrete front end " \
             "must, be on SPI, such as /dev/spidev0.0."}, \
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

#define INTERRUPT_KEYS(name, sensor, pin) \
    GPIO_CHIP_KEY(name, sensors[sensor].gpio_chip), \
    LINE_KEY(name, "interrupt_line", sensors[sensor].interrupt_line, "none", \
             "The GPIO line on its pin " pin ". The chip is then read when it asks, about half " \
             "as often.")

#define ACCELEROMETER_KEYS(name, sensor, usual_address) \
    CHIP_KEYS(name, sensor, accelerometer_chips, "adxl345", usual_address, \
              "An ADXL345 is at 0x53 with SDO low, and at 0x1d with SDO high."), \
    INTERRUPT_KEYS(name, sensor, "INT1"), \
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

/* In the order of their enum. */
static const char *const led_colours[] = {"auto", "red_ir", "green", "all", NULL};

static const struct setting keys[] = {
    CHIP_KEYS("optical", SENSOR_OPTICAL, optical_chips, "max30102", "0x57",
              "A MAX3010x is always at 0x57."),
    INTERRUPT_KEYS("optical", SENSOR_OPTICAL, "INT"),
    {"optical", "leds", SETTING_CHOICE, SETTING_AT(sensors[SENSOR_OPTICAL].leds.colours),
     .initial = "auto", .choices = led_colours,
     .help = "The LEDs that are lit. Only a MAX30101 or MAX30105 has green, which alone gives no "
             "SpO2. With auto it is green for those two at the wrist, and otherwise red_ir."},
    LINE_KEY("optical", "red_line", sensors[SENSOR_OPTICAL].discrete.red_line, "23",
             "The GPIO line that lights the discrete front end's red LED."),
    LINE_KEY("optical", "ir_line", sensors[SENSOR_OPTICAL].discrete.ir_line, "24",
             "The same for its infrared LED."),
    {"optical", "converter_channel", SETTING_INTEGER,
     SETTING_AT(sensors[SENSOR_OPTICAL].discrete.channel), .initial = "0", .min = 0, .max = 1,
     .help = "The input of its MCP3202 that the amplifier is on."},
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
              "A LIS3MDL is at 0x1c with SA1 low, and at 0x1e with SA1 high. Left at the default, "
              "it is 0x0d for a QMC5883L and 0x1e for an HMC5883L."),
    VECTOR_KEYS("magnetometer", SENSOR_MAGNETOMETER, parse_offset_ut, "microteslas"),
    CHIP_KEYS("thermometer", SENSOR_THERMOMETER, thermometer_chips, "mlx90614", "0x5a",
              "An MLX90614 leaves the factory at 0x5a. Left at the default, it is 0x48 for a "
              "TMP117, which can also be at 0x49 to 0x4b."),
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

/* Where the section's usual place is none that the chip can have, it gets its own. */
static void place_chip(enum sensor_id id, struct sensor_settings *sensor)
{
    const struct driver *driver = driver_named(sensor_chip_name(id, sensor));
    int usual_address = id == SENSOR_MAGNETOMETER ? LIS3MDL_ADDRESS : MLX90614_ADDRESS;

    if (driver->own_address && sensor->address == usual_address)
        sensor->address = driver->own_address;
    if (driver == &discrete_driver && strcmp(sensor->bus, USUAL_I2C_BUS) == 0)
        snprintf(sensor->bus, sizeof sensor->bus, USUAL_SPI_BUS);
}

static bool choose_colours(struct settings *settings, struct error *error)
{
    struct sensor_settings *optical = &settings->sensors[SENSOR_OPTICAL];
    const struct driver *driver = driver_named(sensor_chip_name(SENSOR_OPTICAL, optical));
    int *colours = &optical->leds.colours;

    if (*colours == COLOURS_AUTO)
        *colours = driver->has_green && settings->monitor.optical.site == SITE_WRIST
                       ? COLOURS_GREEN
                       : COLOURS_RED_IR;
    return driver->has_green || *colours == COLOURS_RED_IR ||
           error_set(error, "[optical] leds = %s needs a max30101 or a max30105: a %s has no green",
                     led_colours[*colours], driver->name);
}

static bool finish(struct settings *settings, struct error *error)
{
    for (enum sensor_id id = 0; id < SENSOR_COUNT; id++)
        place_chip(id, &settings->sensors[id]);
    return choose_colours(settings, error) &&
           wiring_check(settings->sensors, &settings->bedside, error);
}

const struct setting_topic sensor_topic = {sections, COUNT_OF(sections), keys, COUNT_OF(keys),
                                           finish};
