/*
 * A Raspberry Pi's header and another GPIO chip, through both of the kernel's interfaces. Each line
 * is a pipe that the program inherits, into which its edges are written.
 */
#include "mock.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "mock_lines.h"
#include "sim/sim_lines.h"

#define OTHER_CHIP "/dev/gpiochip0"
#define GPIO_MAJOR 254

static struct line {
    int pipe[2];
    int requests;
    enum gpio_use use;
    bool is_version_2;
    int rises; /* of an output */
} lines[SIM_LINES];

/* The mock is not told when a line is let go, so a second request takes it over. */
static int hold(struct board *board, unsigned number, enum gpio_use use, bool is_version_2, int *fd)
{
    if (number >= SIM_LINES)
        return -EINVAL;

    struct line *line = &lines[number];

    board->operations->gpio_close(board, (int)number);

    int result = board->operations->gpio_open(board, "", (int)number, use);

    if (result < 0)
        return result;
    line->requests++;
    line->use = use;
    line->is_version_2 = is_version_2;
    *fd = line->pipe[0];
    return 0;
}

/* These three refuse an input without its pull-up and an output that starts high. */
static int request_output(struct board *board, struct gpiohandle_request *request)
{
    if (request->lines != 1 || request->flags != GPIOHANDLE_REQUEST_OUTPUT ||
        request->default_values[0])
        return -EOPNOTSUPP;
    return hold(board, request->lineoffsets[0], GPIO_OUTPUT, false, &request->fd);
}

static int request_events(struct board *board, struct gpioevent_request *request)
{
    bool has_both = request->eventflags == GPIOEVENT_REQUEST_BOTH_EDGES;

    if (request->handleflags != (GPIOHANDLE_REQUEST_INPUT | GPIOHANDLE_REQUEST_BIAS_PULL_UP) ||
        !(request->eventflags & GPIOEVENT_REQUEST_FALLING_EDGE))
        return -EOPNOTSUPP;
    return hold(board, request->lineoffset, has_both ? GPIO_BOTH_EDGES : GPIO_FALLING_EDGES, false,
                &request->fd);
}

static int request_version_2(struct board *board, struct gpio_v2_line_request *request)
{
    const uint64_t falling =
        GPIO_V2_LINE_FLAG_INPUT | GPIO_V2_LINE_FLAG_BIAS_PULL_UP | GPIO_V2_LINE_FLAG_EDGE_FALLING;
    const uint64_t flags[] = {[GPIO_OUTPUT] = GPIO_V2_LINE_FLAG_OUTPUT,
                              [GPIO_FALLING_EDGES] = falling,
                              [GPIO_BOTH_EDGES] = falling | GPIO_V2_LINE_FLAG_EDGE_RISING};
    const struct gpio_v2_line_config *config = &request->config;
    uint64_t wanted = config->flags;

    for (unsigned i = 0; i < config->num_attrs; i++) {
        const struct gpio_v2_line_attribute *attribute = &config->attrs[i].attr;

        if (attribute->id == GPIO_V2_LINE_ATTR_ID_FLAGS)
            wanted = attribute->flags;
        else if (attribute->id == GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES && attribute->values)
            return -EOPNOTSUPP;
    }
    for (enum gpio_use use = 0; use < COUNT_OF(flags); use++)
        if (request->num_lines == 1 && wanted == flags[use])
            return hold(board, request->offsets[0], use, true, &request->fd);
    return -EOPNOTSUPP;
}

static int access_level(struct mock *mock, struct mock_level *level, bool is_setting)
{
    struct board *board = mock->board;
    int number = 0;

    while (number < SIM_LINES && lines[number].pipe[0] != level->pipe)
        number++;
    if (number == SIM_LINES)
        return -EBADF;

    int was_high = board->operations->gpio_get(board, number);

    if (!is_setting || was_high < 0)
        return level->is_high = was_high;
    lines[number].rises += level->is_high && !was_high;
    if (level->is_high != was_high && number == mock->settings.bedside.alarm_line)
        printf("mock-i2c: line %d is %s\n", number, level->is_high ? "high" : "low");
    return board->operations->gpio_set(board, number, level->is_high);
}

static int answer(struct mock *mock, const char *node, UMockdevIoctlClient *client)
{
    unsigned long request = umockdev_ioctl_client_get_request(client);
    bool is_header = strcmp(node, MOCK_HEADER) == 0;

    if (_IOC_SIZE(request) == 0)
        return -ENOTTY;

    void *argument = mock_argument(client, _IOC_SIZE(request));
    struct gpiochip_info *info = argument;

    if (request == GPIO_GET_CHIPINFO_IOCTL) {
        *info = (struct gpiochip_info){.lines = is_header ? SIM_LINES : 0};
        g_strlcpy(info->name, strrchr(node, '/') + 1, sizeof info->name);
        g_strlcpy(info->label, is_header ? "pinctrl-rp1" : "expander", sizeof info->label);
        return 0;
    }
    if (!is_header)
        return -EINVAL;
    switch (request) {
    case GPIO_GET_LINEINFO_IOCTL:
        return 0;
    case GPIO_GET_LINEHANDLE_IOCTL:
        return request_output(mock->board, argument);
    case GPIO_GET_LINEEVENT_IOCTL:
        return request_events(mock->board, argument);
    case GPIO_V2_GET_LINE_IOCTL:
        return request_version_2(mock->board, argument);
    case MOCK_GET_LEVEL:
    case MOCK_SET_LEVEL:
        return access_level(mock, argument, request == MOCK_SET_LEVEL);
    default:
        return -ENOTTY;
    }
}

void mock_gpio_add(struct mock *mock)
{
    for (int number = 0; number < SIM_LINES; number++) {
        if (pipe(lines[number].pipe) < 0 || fcntl(lines[number].pipe[1], F_SETFL, O_NONBLOCK) < 0)
            g_error("no pipe: %s", strerror(errno));
    }
    mock_add_device(mock, OTHER_CHIP, "gpio", GPIO_MAJOR, 0, answer);
    mock_add_device(mock, MOCK_HEADER, "gpio", GPIO_MAJOR, 4, answer);
}

/* A full pipe loses the edge, as the kernel's queue would. */
static bool pass_on(const struct line *line, int number, struct gpio_edge edge, double started_s)
{
    uint64_t time_ns = (uint64_t)((started_s + edge.time_s) * 1e9);
    struct gpioevent_data first = {time_ns, edge.is_high ? GPIOEVENT_EVENT_RISING_EDGE
                                                         : GPIOEVENT_EVENT_FALLING_EDGE};
    struct gpio_v2_line_event second = {.timestamp_ns = time_ns,
                                        .id = edge.is_high ? GPIO_V2_LINE_EVENT_RISING_EDGE
                                                           : GPIO_V2_LINE_EVENT_FALLING_EDGE,
                                        .offset = (unsigned)number};

    return (line->is_version_2 ? write(line->pipe[1], &second, sizeof second)
                               : write(line->pipe[1], &first, sizeof first)) > 0;
}

void mock_gpio_pump(struct mock *mock)
{
    struct board *board = mock->board;

    for (int number = 0; number < SIM_LINES; number++) {
        struct gpio_edge edges[GPIO_MAX_EDGES];

        if (lines[number].use == GPIO_OUTPUT)
            continue;

        int count = board->operations->gpio_edges(board, number, edges, GPIO_MAX_EDGES);

        for (int i = 0; i < count; i++)
            pass_on(&lines[number], number, edges[i], board->timeline->started_s);
    }
}

void mock_gpio_report(const struct mock *mock)
{
    for (int number = 0; number < SIM_LINES; number++) {
        const struct line *line = &lines[number];

        if (line->requests > 0 && line->use == GPIO_OUTPUT)
            printf("mock-i2c: output %d is left %s after %d requests and %d rises\n", number,
                   sim_board_line_is_high(mock->board, number) ? "high" : "low", line->requests,
                   line->rises);
    }
}
