#include "os/system_clock.h"

#include <stdio.h>
#include <string.h>
#include <sys/timex.h>

#include "os/timeline.h"

/* The kernel's own limit. STA_UNSYNC will not do: chrony leaves it set unless it has `rtcsync`. */
#define UNSYNCHRONISED_ERROR_US 16000000
#define LONGEST_READING_S 0.1

struct clock_reading system_clock_read(void)
{
    struct timex state = {0};
    /* First: NTP steps the clock and then says so, and the old time must not pass for right. */
    bool is_synchronised = adjtimex(&state) >= 0 && state.maxerror < UNSYNCHRONISED_ERROR_US;
    struct clock_reading reading = {.is_synchronised = is_synchronised};

    /* A pause between the two would look like a step. */
    do {
        reading.uptime_s = uptime_now_s();
        reading.unix_s = wall_now_unix_s();
    } while (uptime_now_s() - reading.uptime_s > LONGEST_READING_S);
    return reading;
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
