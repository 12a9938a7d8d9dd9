#include "chips/lights_out.h"

#include "chips/driver.h"

static bool drive_low(struct board *board, const char *label, int number, struct error *error)
{
    struct gpio_line line;

    if (number == GPIO_NO_LINE)
        return true;
    if (!gpio_open(&line, board, label, number, GPIO_OUTPUT, error))
        return false;
    gpio_close(&line);
    return true;
}

static bool darken(const struct sensor_settings *optical, struct board *board, struct error *error)
{
    const struct driver *driver = driver_named(sensor_chip_name(SENSOR_OPTICAL, optical));
    struct chip chip = {.settings = optical};

    if (driver == &discrete_driver) {
        bool red_is_off = drive_low(board, optical->gpio_chip, optical->discrete.red_line, error);

        return drive_low(board, optical->gpio_chip, optical->discrete.ir_line, error) && red_is_off;
    }

    /* A reset checks the identity first, and leaves the chip idle and its currents at 0. */
    bool done = chip_open(&chip, driver, board, error) && driver->reset(&chip, error);

    chip_close(&chip);
    return done || error_prefix(error, "%s on %s", driver->name, optical->bus);
}

bool lights_out(const struct sensor_settings *optical, const struct bedside_settings *bedside,
                struct board *board, struct error *error)
{
    bool is_dark = !optical->fitted || darken(optical, board, error);

    return (!bedside->fitted || drive_low(board, bedside->gpio_chip, bedside->alarm_line, error)) &&
           is_dark;
}
