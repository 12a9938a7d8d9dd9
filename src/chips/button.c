#include "chips/button.h"

#include <math.h>

#define LEVEL_CHECK_S 1.0

bool button_open(struct button *button, struct board *board, const char *label, int number,
                 double debounce_s, struct error *error)
{
    double now_s = board_now_s(board);
    bool is_high;

    *button = (struct button){.debounce_s = debounce_s, .contact_since_s = now_s, .since_s = now_s};
    if (!gpio_open(&button->line, board, label, number, GPIO_BOTH_EDGES, error) ||
        !gpio_get(&button->line, &is_high, error))
        return false;
    button->is_down = button->contact_is_closed = !is_high;
    return true;
}

static void settle(struct button *button, double time_s, struct button_changes *changes)
{
    if (button->contact_is_closed == button->is_down ||
        time_s - button->contact_since_s < button->debounce_s)
        return;
    button->is_down = button->contact_is_closed;
    changes->at[changes->count++] =
        (struct button_change){button->is_down, button->contact_since_s - button->since_s};
    button->since_s = button->contact_since_s;
}

static void follow(struct button *button, struct gpio_edge edge, struct button_changes *changes)
{
    bool is_closed = !edge.is_high;

    settle(button, edge.time_s, changes);
    if (is_closed == button->contact_is_closed)
        return;
    button->contact_is_closed = is_closed;
    button->contact_since_s = fmax(edge.time_s, button->contact_since_s);
}

bool button_poll(struct button *button, struct button_changes *changes, struct error *error)
{
    struct gpio_edge edges[GPIO_MAX_EDGES], now = {.time_s = board_now_s(button->line.board)};
    size_t count;

    changes->count = 0;
    if (!gpio_edges(&button->line, edges, &count, error))
        return false;
    for (size_t i = 0; i < count; i++)
        follow(button, edges[i], changes);
    /* A contact can bounce faster than the kernel notes, so the level has the last word. */
    if (count > 0 || now.time_s >= button->level_due_s) {
        if (!gpio_get(&button->line, &now.is_high, error))
            return false;
        follow(button, now, changes);
        button->level_due_s = now.time_s + LEVEL_CHECK_S;
    }
    settle(button, now.time_s, changes);
    return true;
}
