#include "sim/sim_lines.h"

#include <errno.h>
#include <string.h>

#define BOUNCES 2
#define BOUNCE_S 0.001

int sim_line_hold(struct sim_line *line, enum gpio_use use)
{
    if (line->is_held)
        return -EBUSY;
    line->is_held = true;
    line->use = use;
    line->is_driven_high = false;
    line->edge_count = 0;
    return 0;
}

int sim_line_take_edges(struct sim_line *line, struct gpio_edge *edges, size_t capacity)
{
    size_t count = line->edge_count < capacity ? line->edge_count : capacity;

    memcpy(edges, line->edges, count * sizeof *edges);
    line->edge_count -= count;
    memmove(line->edges, line->edges + count, line->edge_count * sizeof *edges);
    return (int)count;
}

bool sim_line_is_high(const struct sim_line *line)
{
    return line->use == GPIO_OUTPUT ? line->is_driven_high : !line->is_pulled_low;
}

void sim_line_pull(struct sim_line *line, bool is_low, double time_s)
{
    bool is_watched = line->use == GPIO_BOTH_EDGES || (line->use == GPIO_FALLING_EDGES && is_low);

    /* A full queue drops what is new, as the kernel's first interface does. */
    if (is_low != line->is_pulled_low && is_watched && line->edge_count < GPIO_MAX_EDGES)
        line->edges[line->edge_count++] = (struct gpio_edge){time_s, !is_low};
    line->is_pulled_low = is_low;
}

void sim_line_press(struct sim_line *line, bool is_down, double time_s)
{
    if (is_down == line->is_pulled_low)
        return;
    for (int left = 2 * BOUNCES; left >= 0; left--)
        sim_line_pull(line, !line->is_pulled_low, time_s - left * BOUNCE_S);
}
