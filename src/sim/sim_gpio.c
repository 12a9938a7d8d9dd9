/* The simulated board's GPIO chip. It answers to any label. */
#include "sim/sim_parts.h"

#include <errno.h>

const char *const scene_gpio_faults[] = {"none", "no_chip", "no_permission", "busy", NULL};

static int fault_now(struct sim_board *sim)
{
    static const int causes[] = {0, ENODEV, EACCES, EBUSY};

    sim_catch_up(sim);
    return -causes[sim->wearer.scene.gpio_fault];
}

/* NULL if the chip has gone. The other faults show only when a line is asked for. */
static struct sim_line *line_now(struct board *board, int handle)
{
    struct sim_board *sim = (struct sim_board *)board;

    return fault_now(sim) == -ENODEV ? NULL : &sim->lines[handle];
}

static void press(struct sim_board *sim, int number, bool is_down, double time_s)
{
    if (sim->bedside.fitted && number >= 0 && number < SIM_LINES)
        sim_line_press(&sim->lines[number], is_down, time_s);
}

void sim_press_buttons(struct sim_board *sim, double time_s)
{
    press(sim, sim->bedside.help_line, sim->wearer.scene.help_button, time_s);
    press(sim, sim->bedside.activity_line, sim->wearer.scene.activity_button, time_s);
}

void sim_follow_interrupt(struct sim_board *sim, enum sensor_id sensor)
{
    const struct model *model = &sim->models[sensor];
    int number = model->place.interrupt_line;

    if (number >= 0 && number < SIM_LINES && model->type && model->type->interrupt_is_low)
        sim_line_pull(&sim->lines[number],
                      sim->wearer.scene.interrupt_wires && model->fault != FAULT_UNPLUGGED &&
                          model->type->interrupt_is_low(model),
                      model->now_s);
}

int sim_gpio_open(struct board *board, const char *label, int number, enum gpio_use use)
{
    struct sim_board *sim = (struct sim_board *)board;
    int result = fault_now(sim);

    (void)label;
    if (result == 0)
        result = number < SIM_LINES ? sim_line_hold(&sim->lines[number], use) : -EINVAL;
    return result < 0 ? result : number;
}

void sim_gpio_close(struct board *board, int handle)
{
    ((struct sim_board *)board)->lines[handle].is_held = false;
}

int sim_gpio_get(struct board *board, int handle)
{
    const struct sim_line *line = line_now(board, handle);

    return line ? sim_line_is_high(line) : -ENODEV;
}

int sim_gpio_set(struct board *board, int handle, bool is_high)
{
    struct sim_line *line = line_now(board, handle);

    if (!line)
        return -ENODEV;
    if (line->use != GPIO_OUTPUT)
        return -EPERM;
    if (line->is_driven_high != is_high)
        line->changed_s = sim_catch_up((struct sim_board *)board);
    line->is_driven_high = is_high;
    return 0;
}

int sim_gpio_edges(struct board *board, int handle, struct gpio_edge *edges, size_t capacity)
{
    struct sim_board *sim = (struct sim_board *)board;
    struct sim_line *line = line_now(board, handle);

    for (enum sensor_id id = 0; id < SENSOR_COUNT; id++) {
        if (sim->models[id].type && sim->models[id].place.interrupt_line == handle) {
            sim_model_now(sim, id);
            sim_follow_interrupt(sim, id);
        }
    }
    return line ? sim_line_take_edges(line, edges, capacity) : -ENODEV;
}

/* Virtual time moves only when it is waited out, so no edge can end a wait. */
int sim_gpio_descriptor(struct board *board, int handle)
{
    (void)board;
    (void)handle;
    return -1;
}

bool sim_board_line_is_high(const struct board *board, int number)
{
    return sim_line_is_high(&((const struct sim_board *)board)->lines[number]);
}

void sim_board_toggle_button(struct board *board, bool is_help)
{
    struct sim_board *sim = (struct sim_board *)board;
    struct scene *scene = &sim->wearer.scene;
    double now_s = sim_catch_up(sim);
    bool *is_down = is_help ? &scene->help_button : &scene->activity_button;

    *is_down = !*is_down;
    sim_press_buttons(sim, now_s);
}
