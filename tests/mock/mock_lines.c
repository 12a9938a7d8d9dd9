/*
 * Preloaded into the program. A requested line is a pipe, on which umockdev sees no ioctl, so this
 * carries those to the mocked chip.
 */
#include "mock_lines.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdbool.h>
#include <sys/ioctl.h>

#define MAX_DESCRIPTORS 1024

static int (*next_ioctl)(int fd, unsigned long request, ...);
static int header = -1;
static int pipes[MAX_DESCRIPTORS]; /* by the copy that the program holds */

__attribute__((constructor)) static void find_next(void)
{
    *(void **)&next_ioctl = dlsym(RTLD_NEXT, "ioctl");
}

/* The program gets a copy, which it may close. */
static int request_line(int chip, unsigned long request, void *argument, int *line)
{
    if (next_ioctl(chip, request, argument) < 0)
        return -1;
    if (header < 0)
        header = open(MOCK_HEADER, O_RDWR | O_CLOEXEC);

    int inherited = *line;

    *line = fcntl(inherited, F_DUPFD_CLOEXEC, 0);
    if (*line < 0 || *line >= MAX_DESCRIPTORS)
        return -1;
    pipes[*line] = inherited;
    return 0;
}

static int get_level(int line)
{
    struct mock_level level = {pipes[line % MAX_DESCRIPTORS], 0};

    return next_ioctl(header, MOCK_GET_LEVEL, &level) < 0 ? -1 : level.is_high;
}

static int set_level(int line, bool is_high)
{
    return next_ioctl(header, MOCK_SET_LEVEL,
                      &(struct mock_level){pipes[line % MAX_DESCRIPTORS], is_high});
}

static int carry(int fd, unsigned long request, void *argument)
{
    struct gpiohandle_data *first = argument;
    struct gpio_v2_line_values *second = argument;
    int level;

    switch (request) {
    case GPIO_GET_LINEHANDLE_IOCTL:
        return request_line(fd, request, argument, &((struct gpiohandle_request *)argument)->fd);
    case GPIO_GET_LINEEVENT_IOCTL:
        return request_line(fd, request, argument, &((struct gpioevent_request *)argument)->fd);
    case GPIO_V2_GET_LINE_IOCTL:
        return request_line(fd, request, argument, &((struct gpio_v2_line_request *)argument)->fd);
    case GPIOHANDLE_GET_LINE_VALUES_IOCTL:
        level = get_level(fd);
        first->values[0] = level > 0;
        return level < 0 ? -1 : 0;
    case GPIO_V2_LINE_GET_VALUES_IOCTL:
        level = get_level(fd);
        second->bits = level > 0;
        return level < 0 ? -1 : 0;
    case GPIOHANDLE_SET_LINE_VALUES_IOCTL:
        return set_level(fd, first->values[0]);
    case GPIO_V2_LINE_SET_VALUES_IOCTL:
        return set_level(fd, second->bits & second->mask & 1);
    default:
        return next_ioctl(fd, request, argument);
    }
}

int ioctl(int fd, unsigned long request, ...)
{
    va_list arguments;

    va_start(arguments, request);
    void *argument = va_arg(arguments, void *);

    va_end(arguments);
    return carry(fd, request, argument);
}
