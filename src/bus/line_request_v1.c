/* libgpiod 1.6, as in Debian 12. */
#include "bus/line_request.h"

#ifndef HAVE_LIBGPIOD_2

#include <errno.h>
#include <gpiod.h>
#include <linux/gpio.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "bus/gpio.h"

struct line_request {
    struct gpiod_chip *chip;
    struct gpiod_line *line;
};

int line_chip_label(const char *path, char *label, size_t size)
{
    struct gpiod_chip *chip = gpiod_chip_open(path);

    if (!chip)
        return -errno;
    snprintf(label, size, "%s", gpiod_chip_label(chip));
    gpiod_chip_close(chip);
    return 0;
}

static int claim(struct gpiod_line *line, enum gpio_use use)
{
    if (use == GPIO_OUTPUT)
        return gpiod_line_request_output(line, LINE_CONSUMER, 0);
    if (use == GPIO_FALLING_EDGES)
        return gpiod_line_request_falling_edge_events_flags(line, LINE_CONSUMER,
                                                            GPIOD_LINE_REQUEST_FLAG_BIAS_PULL_UP);
    return gpiod_line_request_both_edges_events_flags(line, LINE_CONSUMER,
                                                      GPIOD_LINE_REQUEST_FLAG_BIAS_PULL_UP);
}

int line_request_open(const char *path, int number, enum gpio_use use,
                      struct line_request **request)
{
    struct line_request *self = calloc(1, sizeof *self);

    if (!self)
        return -ENOMEM;
    if (!(self->chip = gpiod_chip_open(path)) ||
        !(self->line = gpiod_chip_get_line(self->chip, (unsigned)number)) ||
        claim(self->line, use) < 0) {
        int cause = errno;

        line_request_close(self);
        return -cause;
    }
    *request = self;
    return 0;
}

/* Closing a chip releases its lines. */
void line_request_close(struct line_request *request)
{
    if (request->chip)
        gpiod_chip_close(request->chip);
    free(request);
}

int line_request_get(struct line_request *request)
{
    int level = gpiod_line_get_value(request->line);

    return level < 0 ? -errno : level;
}

int line_request_set(struct line_request *request, bool is_high)
{
    return gpiod_line_set_value(request->line, is_high) < 0 ? -errno : 0;
}

int line_request_descriptor(struct line_request *request)
{
    return gpiod_line_event_get_fd(request->line);
}

/* Not through the library, whose events hold a timespec: on 32-bit boards ours is wider. */
int line_request_edges(struct line_request *request, struct gpio_edge *edges, size_t capacity)
{
    struct gpioevent_data events[GPIO_MAX_EDGES];
    ssize_t size = read(line_request_descriptor(request), events,
                        sizeof *events * (capacity < GPIO_MAX_EDGES ? capacity : GPIO_MAX_EDGES));

    if (size < 0)
        return -errno;

    int count = (int)((size_t)size / sizeof *events);

    for (int i = 0; i < count; i++)
        edges[i] = (struct gpio_edge){(double)events[i].timestamp / 1e9,
                                      events[i].id == GPIOEVENT_EVENT_RISING_EDGE};
    return count;
}

#endif
