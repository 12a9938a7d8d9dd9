/* ZCM as an Actiwatch AWD file, which most actigraphy programs read. */
#include <math.h>
#include <string.h>
#include <time.h>

#include "formats/awd.h"
#include "formats/export.h"

static void write_header(const struct minute_grid *grid, const char *name, FILE *file)
{
    enum origin origin = grid->spool->origin;
    time_t first = (time_t)grid->first_unix_s;
    struct tm local = {0};
    char start[32];

    localtime_r(&first, &local);
    /* The months are English, since the program never leaves the C locale. */
    strftime(start, sizeof start, "%d-%b-%Y\r\n%H:%M", &local);
    /* Readers know the model by the serial's first letter: V has one count a line. */
    fprintf(file, "vitalsd-%s%s%s\r\n%s\r\n %d \r\n00\r\nV000000\r\nX\r\n", name,
            origin == ORIGIN_SENSORS ? "" : "-",
            origin == ORIGIN_SENSORS ? "" : origin_names[origin], start,
            SECONDS_PER_MINUTE / AWD_CODE_UNIT_S);
}

/* Moves on to the first marker at or after `unix_s`; `event` is left before it if there is none. */
static bool find_marker(struct spool *spool, int64_t unix_s, struct file_event *event,
                        int64_t *taken, struct error *error)
{
    for (; event->unix_s < unix_s && *taken < spool->event_count; ++*taken) {
        if (!spool_next_event(spool, event, error))
            return false;
        if (strcmp(event->kind, "marker") != 0 && strcmp(event->kind, "fall") != 0)
            event->unix_s = INT64_MIN;
    }
    return true;
}

bool export_awd(struct minute_grid *grid, const char *name, FILE *file, struct error *error)
{
    struct file_event event = {.unix_s = INT64_MIN};
    struct minute minute;
    int64_t events_taken = 0;

    write_header(grid, name, file);
    for (int64_t i = 0; i < grid->count && !ferror(file); i++) {
        if (!minute_grid_next(grid, &minute, error) ||
            !find_marker(grid->spool, minute.unix_s, &event, &events_taken, error))
            return false;
        bool is_marked =
            event.unix_s >= minute.unix_s && event.unix_s < minute.unix_s + SECONDS_PER_MINUTE;

        fprintf(file, "%.0f%s\r\n",
                isnan(minute.zcm) || minute.worn == 0 ? AWD_MISSING : round(minute.zcm),
                is_marked ? " M" : "");
    }
    return true;
}
