/* The lines of /dev/gpiochipN. A chip is found by its label: its number changes with the kernel. */
#include "bus/board_linux.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "bus/gpio.h"
#include "bus/line_request.h"

#define CHIP_PREFIX "gpiochip"

static bool is_wanted(const char *label, const char *wanted)
{
    static const char *const headers[] = {"pinctrl-rp1", "pinctrl-bcm2711", "pinctrl-bcm2835",
                                          NULL};

    return *wanted ? strcmp(label, wanted) == 0 : text_find(headers, label) >= 0;
}

static int find_chip(const char *wanted, char path[PATH_MAX])
{
    DIR *devices = opendir("/dev");
    const struct dirent *entry;
    int result = -ENODEV;

    if (!devices)
        return -errno;
    while (result < 0 && (entry = readdir(devices))) {
        char label[GPIO_LABEL_SIZE];

        if (strncmp(entry->d_name, CHIP_PREFIX, strlen(CHIP_PREFIX)) != 0)
            continue;
        snprintf(path, PATH_MAX, "/dev/%s", entry->d_name);

        int asked = line_chip_label(path, label, sizeof label);

        /* A chip that may not be opened could be the one. */
        if (asked == -EACCES || asked == -EPERM || (asked == 0 && is_wanted(label, wanted)))
            result = asked;
    }
    closedir(devices);
    return result;
}

static struct line_request **slot(struct board *board, int handle)
{
    return &((struct linux_board *)board)->lines[handle];
}

int linux_gpio_open(struct board *board, const char *label, int number, enum gpio_use use)
{
    char path[PATH_MAX];
    int handle = 0;

    while (handle < LINUX_MAX_LINES && *slot(board, handle))
        handle++;

    int result = handle < LINUX_MAX_LINES ? find_chip(label, path) : -EMFILE;

    if (result == 0)
        result = line_request_open(path, number, use, slot(board, handle));
    if (result < 0)
        return result;
    if (use != GPIO_OUTPUT &&
        fcntl(linux_gpio_descriptor(board, handle), F_SETFL, O_NONBLOCK) < 0) {
        result = -errno;
        linux_gpio_close(board, handle);
        return result;
    }
    return handle;
}

void linux_gpio_close(struct board *board, int handle)
{
    line_request_close(*slot(board, handle));
    *slot(board, handle) = NULL;
}

int linux_gpio_get(struct board *board, int handle)
{
    return line_request_get(*slot(board, handle));
}

int linux_gpio_set(struct board *board, int handle, bool is_high)
{
    return line_request_set(*slot(board, handle), is_high);
}

int linux_gpio_edges(struct board *board, int handle, struct gpio_edge *edges, size_t capacity)
{
    int count = line_request_edges(*slot(board, handle), edges, capacity);

    for (int i = 0; i < count; i++) {
        /* Before Linux 5.7 stamps are of the wall clock. They lie ahead, and are taken for now. */
        double age_s = fmax(0, monotonic_now_s() - edges[i].time_s);

        edges[i].time_s = board_now_s(board) - age_s;
    }
    return count == -EAGAIN ? 0 : count;
}

int linux_gpio_descriptor(struct board *board, int handle)
{
    return line_request_descriptor(*slot(board, handle));
}
