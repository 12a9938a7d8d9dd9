#include <math.h>
#include <stdlib.h>

#include "chips/sensors.h"
#include "daemon/source.h"
#include "sim/sim_board.h"

struct chips {
    struct board *board;
    struct sensors *sensors;
    struct bedside *bedside;
};

static enum read_result poll_chips(void *state, double now_s, const struct sample_sink *sink,
                                   struct error *error)
{
    (void)now_s;
    (void)error;
    sensors_poll(((struct chips *)state)->sensors, sink);
    return READ_MORE;
}

static void report_health(const void *state, struct sensor_health health[SENSOR_COUNT])
{
    sensors_health(((const struct chips *)state)->sensors, health);
}

static int find_interrupt_fd(const void *state)
{
    return sensors_interrupt_fd(((const struct chips *)state)->sensors);
}

static void close_chips(void *state)
{
    struct chips *chips = state;

    if (chips->bedside)
        bedside_free(chips->bedside);
    if (chips->sensors)
        sensors_free(chips->sensors);
    if (chips->board)
        board_free(chips->board);
    free(chips);
}

bool source_open_chips(struct source *source, enum origin origin, const struct settings *settings,
                       struct timeline *timeline, struct error *error)
{
    struct chips *chips = calloc(1, sizeof *chips);

    /* Every failure below is this one, unless the simulator says otherwise. */
    error_set(error, "out of memory");
    if (!chips)
        return false;
    chips->board = origin == ORIGIN_SIMULATION
                       ? sim_board_new(&settings->simulation, settings->sensors, timeline, error)
                       : board_linux_new(timeline);
    chips->sensors = chips->board ? sensors_new(settings->sensors, chips->board) : NULL;
    chips->bedside = chips->sensors ? bedside_new(&settings->bedside, chips->board) : NULL;
    if (!chips->bedside) {
        close_chips(chips);
        return false;
    }
    *source = (struct source){
        .origin = origin,
        .start_unix_s = NAN,
        .state = chips,
        .poll = poll_chips,
        .health = report_health,
        .close = close_chips,
        .interrupt_fd = find_interrupt_fd,
        .bedside = chips->bedside,
    };
    return true;
}
