#include "chips/interrupt.h"

#define RETRY_S 2.0
/* The line fires after 0.17 s. The first poll after this is still within the FIFO's 0.32 s. */
#define NET_S 0.18
#define MISSES_FOR_SILENCE 5

bool interrupt_poll(struct interrupt *interrupt, struct board *board,
                    const struct sensor_settings *settings, double now_s)
{
    struct gpio_edge edges[GPIO_MAX_EDGES];
    struct gpio_line *line = &interrupt->line;
    size_t count = 0;

    if (settings->interrupt_line == GPIO_NO_LINE || now_s < interrupt->open_due_s)
        return false;
    interrupt->failure.text[0] = '\0';
    if (!(line->is_open || gpio_open(line, board, settings->gpio_chip, settings->interrupt_line,
                                     GPIO_FALLING_EDGES, &interrupt->failure)) ||
        !gpio_edges(line, edges, &count, &interrupt->failure)) {
        gpio_close(line);
        interrupt->open_due_s = now_s + RETRY_S;
    }
    interrupt->has_fired |= count > 0;
    return count > 0;
}

bool interrupt_wants_read(const struct interrupt *interrupt, double now_s)
{
    return !interrupt->line.is_open || interrupt->has_fired || interrupt->is_hurried ||
           now_s - interrupt->read_s >= NET_S;
}

void interrupt_note_read(struct interrupt *interrupt, size_t samples, double now_s)
{
    if (interrupt->has_fired || !interrupt->line.is_open)
        interrupt->misses = 0;
    else if (samples > INTERRUPT_SAMPLES && interrupt->misses < MISSES_FOR_SILENCE)
        interrupt->misses++;
    interrupt->has_fired = false;
    interrupt->read_s = now_s;
}

bool interrupt_is_sound(const struct interrupt *interrupt, struct error *error)
{
    if (interrupt->failure.text[0])
        *error = interrupt->failure;
    else if (interrupt->misses == MISSES_FOR_SILENCE)
        error_set(error, "GPIO %d never fires. Check its wire, and `interrupt_line`",
                  interrupt->line.number);
    else
        return true;
    return error_prefix(error, "read by the timer, without its interrupt");
}

void interrupt_close(struct interrupt *interrupt)
{
    gpio_close(&interrupt->line);
}
