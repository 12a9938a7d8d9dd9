/* Between the mocked GPIO chip and the library that is preloaded into the program. */
#pragma once

#include <linux/gpio.h>
#include <linux/ioctl.h>

/* A Raspberry Pi 5 had its header at this number, behind other chips. */
#define MOCK_HEADER "/dev/gpiochip4"

struct mock_level {
    int pipe; /* the descriptor with which the line's request was answered */
    int is_high;
};

#define MOCK_GET_LEVEL _IOWR('m', 1, struct mock_level)
#define MOCK_SET_LEVEL _IOWR('m', 2, struct mock_level)
