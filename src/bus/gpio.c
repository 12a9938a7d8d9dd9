#include "bus/gpio.h"

#include <errno.h>
#include <string.h>

static bool explain_open(int cause, const char *label, struct error *error)
{
    switch (cause) {
    case ENODEV:
        if (*label)
            return error_set(error, "no GPIO chip has the label '%s'. gpiodetect lists them",
                             label);
        return error_set(error, "there is no Raspberry Pi header. Set `gpio_chip` to a label that "
                                "gpiodetect shows");
    case EACCES:
    case EPERM:
        return error_set(error, "no permission to use it. Add this user to the group gpio");
    case EBUSY:
        return error_set(error, "another program or an overlay holds it. gpioinfo tells which");
    case EINVAL:
        return error_set(error, "the chip has no such line. Give the GPIO number, not the pin's");
    default:
        return error_set(error, "cannot open it: %s", strerror(cause));
    }
}

static bool check(const struct gpio_line *line, int result, struct error *error)
{
    return result >= 0 || error_set(error, "GPIO %d: %s", line->number, strerror(-result));
}

bool gpio_open(struct gpio_line *line, struct board *board, const char *label, int number,
               enum gpio_use use, struct error *error)
{
    int handle = board->operations->gpio_open(board, label, number, use);

    *line = (struct gpio_line){board, number, use, .is_open = handle >= 0, .handle = handle};
    if (line->is_open)
        return true;
    explain_open(-handle, label, error);
    return error_prefix(error, "GPIO %d", number);
}

void gpio_close(struct gpio_line *line)
{
    struct board *board = line->board;

    if (!line->is_open)
        return;
    /* A line that is let go may keep its level. */
    if (line->use == GPIO_OUTPUT)
        board->operations->gpio_set(board, line->handle, false);
    board->operations->gpio_close(board, line->handle);
    line->is_open = false;
}

bool gpio_get(const struct gpio_line *line, bool *is_high, struct error *error)
{
    int level = line->board->operations->gpio_get(line->board, line->handle);

    *is_high = level > 0;
    return check(line, level, error);
}

bool gpio_set(const struct gpio_line *line, bool is_high, struct error *error)
{
    return check(line, line->board->operations->gpio_set(line->board, line->handle, is_high),
                 error);
}

bool gpio_edges(const struct gpio_line *line, struct gpio_edge edges[GPIO_MAX_EDGES], size_t *count,
                struct error *error)
{
    int found =
        line->board->operations->gpio_edges(line->board, line->handle, edges, GPIO_MAX_EDGES);

    *count = found < 0 ? 0 : (size_t)found;
    return check(line, found, error);
}

int gpio_descriptor(const struct gpio_line *line)
{
    return line->is_open ? line->board->operations->gpio_descriptor(line->board, line->handle) : -1;
}
