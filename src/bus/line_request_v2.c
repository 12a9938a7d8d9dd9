/* libgpiod 2, as in Debian 13. */
#include "bus/line_request.h"

#ifdef HAVE_LIBGPIOD_2

#include <errno.h>
#include <gpiod.h>
#include <stdio.h>
#include <stdlib.h>

#include "bus/gpio.h"

struct line_request {
    unsigned number;
    struct gpiod_line_request *held;
    struct gpiod_edge_event_buffer *events;
};

int line_chip_label(const char *path, char *label, size_t size)
{
    struct gpiod_chip *chip = gpiod_chip_open(path);

    if (!chip)
        return -errno;

    struct gpiod_chip_info *info = gpiod_chip_get_info(chip);
    int result = info ? 0 : -errno;

    if (info)
        snprintf(label, size, "%s", gpiod_chip_info_get_label(info));
    gpiod_chip_info_free(info);
    gpiod_chip_close(chip);
    return result;
}

/* The setters fail only on a value outside their enum. */
static void describe(struct gpiod_line_settings *settings, enum gpio_use use)
{
    if (use == GPIO_OUTPUT) {
        gpiod_line_settings_set_direction(settings, GPIOD_LINE_DIRECTION_OUTPUT);
        gpiod_line_settings_set_output_value(settings, GPIOD_LINE_VALUE_INACTIVE);
        return;
    }
    gpiod_line_settings_set_direction(settings, GPIOD_LINE_DIRECTION_INPUT);
    gpiod_line_settings_set_bias(settings, GPIOD_LINE_BIAS_PULL_UP);
    gpiod_line_settings_set_edge_detection(
        settings, use == GPIO_FALLING_EDGES ? GPIOD_LINE_EDGE_FALLING : GPIOD_LINE_EDGE_BOTH);
}

static int claim(struct line_request *self, struct gpiod_chip *chip, enum gpio_use use)
{
    struct gpiod_line_settings *settings = gpiod_line_settings_new();
    struct gpiod_line_config *lines = gpiod_line_config_new();
    struct gpiod_request_config *config = gpiod_request_config_new();
    int result = -ENOMEM;

    if (settings && lines && config) {
        describe(settings, use);
        gpiod_request_config_set_consumer(config, LINE_CONSUMER);
        if (gpiod_line_config_add_line_settings(lines, &self->number, 1, settings) == 0)
            self->held = gpiod_chip_request_lines(chip, config, lines);
        result = self->held ? 0 : -errno;
    }
    gpiod_request_config_free(config);
    gpiod_line_config_free(lines);
    gpiod_line_settings_free(settings);
    return result;
}

int line_request_open(const char *path, int number, enum gpio_use use,
                      struct line_request **request)
{
    struct line_request *self = calloc(1, sizeof *self);

    if (!self)
        return -ENOMEM;
    self->number = (unsigned)number;
    self->events = gpiod_edge_event_buffer_new(GPIO_MAX_EDGES);

    struct gpiod_chip *chip = self->events ? gpiod_chip_open(path) : NULL;
    int result = chip ? claim(self, chip, use) : -errno;

    gpiod_chip_close(chip);
    if (result < 0)
        line_request_close(self);
    else
        *request = self;
    return result;
}

void line_request_close(struct line_request *request)
{
    gpiod_line_request_release(request->held);
    gpiod_edge_event_buffer_free(request->events);
    free(request);
}

int line_request_get(struct line_request *request)
{
    enum gpiod_line_value value = gpiod_line_request_get_value(request->held, request->number);

    return value == GPIOD_LINE_VALUE_ERROR ? -errno : value == GPIOD_LINE_VALUE_ACTIVE;
}

int line_request_set(struct line_request *request, bool is_high)
{
    enum gpiod_line_value value = is_high ? GPIOD_LINE_VALUE_ACTIVE : GPIOD_LINE_VALUE_INACTIVE;

    return gpiod_line_request_set_value(request->held, request->number, value) < 0 ? -errno : 0;
}

int line_request_descriptor(struct line_request *request)
{
    return gpiod_line_request_get_fd(request->held);
}

int line_request_edges(struct line_request *request, struct gpio_edge *edges, size_t capacity)
{
    int count = gpiod_line_request_read_edge_events(request->held, request->events, capacity);

    if (count < 0)
        return -errno;
    for (int i = 0; i < count; i++) {
        struct gpiod_edge_event *event =
            gpiod_edge_event_buffer_get_event(request->events, (unsigned long)i);

        edges[i] = (struct gpio_edge){(double)gpiod_edge_event_get_timestamp_ns(event) / 1e9,
                                      gpiod_edge_event_get_event_type(event) ==
                                          GPIOD_EDGE_EVENT_RISING_EDGE};
    }
    return count;
}

#endif
