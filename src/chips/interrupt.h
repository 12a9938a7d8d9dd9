/* A chip's interrupt line says when its FIFO is to be emptied. The timer stays as a net. */
#pragma once

#include "bus/gpio.h"
#include "chips/sensor_settings.h"

/* The lowest level at which a MAX30102 can fire. */
#define INTERRUPT_SAMPLES 17

/* Ready when zeroed. */
struct interrupt {
    struct gpio_line line;
    double open_due_s;
    struct error failure; /* of the line; empty if none */
    bool has_fired;       /* since the last read */
    bool is_hurried;      /* by another chip's line, at this poll */
    double read_s;
    int misses; /* in a row */
};

/* Opens the line if there is one, and takes its edges. Returns whether there were any. */
bool interrupt_poll(struct interrupt *interrupt, struct board *board,
                    const struct sensor_settings *settings, double now_s);
/* Always true without a line. */
bool interrupt_wants_read(const struct interrupt *interrupt, double now_s);
void interrupt_note_read(struct interrupt *interrupt, size_t samples, double now_s);
bool interrupt_is_sound(const struct interrupt *interrupt, struct error *error);
void interrupt_close(struct interrupt *interrupt);
