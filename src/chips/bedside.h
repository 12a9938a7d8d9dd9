/* The help button, the activity button, and the output for a lamp or a buzzer. */
#pragma once

#include "base/health.h"
#include "bus/gpio.h"

/* The most urgent alarm that nobody has acknowledged. */
enum bedside_signal {
    SIGNAL_NONE,
    SIGNAL_LOW,
    SIGNAL_MEDIUM,
    SIGNAL_HIGH,
};

struct bedside_settings {
    bool fitted; /* its section is there */
    char gpio_chip[GPIO_LABEL_SIZE];
    int help_line, activity_line, alarm_line; /* each may be GPIO_NO_LINE */
    int lowest_priority;                      /* that the output shows: 0 low, 1 medium, 2 high */
    double debounce_ms, hold_s, stuck_s;
};

/* What was asked for since the last poll. */
struct bedside_requests {
    bool help;
    bool acknowledge;
    int activity_steps;
};

struct bedside;

/* Opens no line yet, and fails only for want of memory. If none is fitted, it does nothing. */
struct bedside *bedside_new(const struct bedside_settings *settings, struct board *board);
/* Leaves the output low. Call it before the board is freed. */
void bedside_free(struct bedside *bedside);

/* Call about ten times a second; at any other rate the patterns keep their tempo. */
struct bedside_requests bedside_poll(struct bedside *bedside, enum bedside_signal signal);
/* A line that cannot be had and a stuck button are faults. The other lines go on working. */
void bedside_health(const struct bedside *bedside, struct sensor_health *health);
