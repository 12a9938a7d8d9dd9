/* A push button from a line to ground. The kernel stamps its edges, so no poll misses a press. */
#pragma once

#include "bus/gpio.h"

/* Each edge, and the level after them, can end one steady state. */
#define BUTTON_MAX_CHANGES (GPIO_MAX_EDGES + 2)

struct button {
    struct gpio_line line;
    double debounce_s;
    bool contact_is_closed; /* with its bounces */
    double contact_since_s;
    bool is_down; /* without them */
    double since_s;
    double level_due_s;
};

struct button_changes {
    size_t count;
    struct button_change {
        bool is_down;
        double after_s; /* how long the state before it lasted */
    } at[BUTTON_MAX_CHANGES];
};

/* A button that is down already makes no change until it comes up. */
bool button_open(struct button *button, struct board *board, const char *label, int number,
                 double debounce_s, struct error *error);
bool button_poll(struct button *button, struct button_changes *changes, struct error *error);
