#include "chips/wiring.h"

#include <string.h>

#include "chips/driver.h"

/* An interrupt for each sensor, two LEDs, and the bedside's three. */
#define MAX_USES (SENSOR_COUNT + 5)

struct uses {
    size_t count;
    struct use {
        const char *section, *key, *gpio_chip;
        int line;
    } at[MAX_USES];
};

static bool claim(struct uses *uses, struct use use, struct error *error)
{
    if (use.line == GPIO_NO_LINE)
        return true;
    for (const struct use *other = uses->at; other < uses->at + uses->count; other++)
        if (other->line == use.line && strcmp(other->gpio_chip, use.gpio_chip) == 0)
            return error_set(error, "%s.%s and %s.%s are both GPIO %d; give one of them another",
                             other->section, other->key, use.section, use.key, use.line);
    uses->at[uses->count++] = use;
    return true;
}

static bool check_discrete(const struct sensor_settings *optical, struct uses *uses,
                           struct error *error)
{
    const struct discrete_settings *lines = &optical->discrete;
    const char *chip = optical->gpio_chip;

    if (!spi_is_bus(optical->bus))
        return error_set(error, "[optical] chip = discrete needs an SPI bus, not %s", optical->bus);
    if (lines->red_line == GPIO_NO_LINE || lines->ir_line == GPIO_NO_LINE)
        return error_set(error, "[optical] chip = discrete needs both red_line and ir_line");
    return claim(uses, (struct use){"optical", "red_line", chip, lines->red_line}, error) &&
           claim(uses, (struct use){"optical", "ir_line", chip, lines->ir_line}, error);
}

static bool check_sensor(enum sensor_id id, const struct sensor_settings *sensor, struct uses *uses,
                         struct error *error)
{
    const struct driver *driver = driver_named(sensor_chip_name(id, sensor));
    const char *name = sensor_names[id];

    if (spi_is_bus(sensor->bus) && !driver->spi.clock_hz)
        return error_set(error, "[%s] is on %s, but a %s is read only over I2C", name, sensor->bus,
                         driver->name);
    if (driver == &discrete_driver)
        return check_discrete(sensor, uses, error);
    return !driver->has_fifo ||
           claim(uses,
                 (struct use){name, "interrupt_line", sensor->gpio_chip, sensor->interrupt_line},
                 error);
}

static bool check_apart(const struct sensor_settings *sensors, int one, int other,
                        struct error *error)
{
    const char *bus = sensors[one].bus;

    if (!sensors[one].fitted || !sensors[other].fitted || strcmp(bus, sensors[other].bus) != 0)
        return true;
    if (spi_is_bus(bus))
        return error_set(error,
                         "[%s] and [%s] are both on %s; give one of them another chip "
                         "select, such as /dev/spidev0.1",
                         sensor_names[one], sensor_names[other], bus);
    return sensors[one].address != sensors[other].address ||
           error_set(error,
                     "[%s] and [%s] are both at address 0x%02x on %s; give one of them another "
                     "address or bus",
                     sensor_names[one], sensor_names[other], (unsigned)sensors[one].address, bus);
}

bool wiring_check(const struct sensor_settings sensors[SENSOR_COUNT],
                  const struct bedside_settings *bedside, struct error *error)
{
    const struct use at_bedside[] = {
        {"bedside", "help_line", bedside->gpio_chip, bedside->help_line},
        {"bedside", "activity_line", bedside->gpio_chip, bedside->activity_line},
        {"bedside", "alarm_line", bedside->gpio_chip, bedside->alarm_line},
    };
    struct uses uses = {0};

    for (int one = 0; one < SENSOR_COUNT; one++) {
        if (sensors[one].fitted && !check_sensor(one, &sensors[one], &uses, error))
            return false;
        for (int other = one + 1; other < SENSOR_COUNT; other++)
            if (!check_apart(sensors, one, other, error))
                return false;
    }
    for (size_t i = 0; bedside->fitted && i < COUNT_OF(at_bedside); i++)
        if (!claim(&uses, at_bedside[i], error))
            return false;
    return true;
}
