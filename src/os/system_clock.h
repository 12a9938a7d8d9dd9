/* What the kernel knows of the wall clock and of this boot. */
#pragma once

#include <stdbool.h>

#define BOOT_ID_SIZE 40

struct clock_reading {
    double unix_s;
    double uptime_s; /* unlike the monotonic clock, it counts time spent suspended */
    bool is_synchronised;
};

/* Never blocks. */
struct clock_reading system_clock_read(void);
/* Empty if the kernel does not tell. */
void system_boot_id(char id[BOOT_ID_SIZE]);
