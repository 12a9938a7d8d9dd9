#include "os/system_clock.h"

#include <stdio.h>
#include <string.h>
#include <sys/timex.h>

#include "os/timeline.h"

/* The kernel's own limit. STA_UNSYNC will not do: chrony leaves it set unless it has `rtcsync`. */
#define UNSYNCHRONISED_ERROR_US 16000000

struct clock_reading system_clock_read(void)
{
    struct timex state = {0};
    /* First: NTP steps the clock and then says so, and the old time must not pass for right. */
    bool is_synchronised = adjtimex(&state) >= 0 && state.maxerror < UNSYNCHRONISED_ERROR_US;

    return (struct clock_reading){wall_now_unix_s(), uptime_now_s(), is_synchronised};
}

void system_boot_id(char id[BOOT_ID_SIZE])
{
    FILE *file = fopen("/proc/sys/kernel/random/boot_id", "re");

    if (!file || !fgets(id, BOOT_ID_SIZE, file))
        id[0] = '\0';
    id[strcspn(id, "\n")] = '\0';
    if (file)
        fclose(file);
}
