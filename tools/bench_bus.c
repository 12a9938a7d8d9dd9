/* Prints the share of a 100 kHz bus that the four usual chips take, on the simulated board. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "config/settings.h"

#define POLLS 600

static void discard(void *context, const struct sample *sample)
{
    (void)context;
    (void)sample;
}

int main(void)
{
    static struct settings settings;
    struct timeline timeline = timeline_virtual(INFINITY);
    struct error error = {"out of memory"};
    struct board *board = NULL;

    if (settings_load(&settings, &(struct settings_request){.fit_usual_sensors = true}, &error))
        board = sim_board_new(&settings.simulation, settings.sensors, &timeline, &error);
    struct sensors *sensors = board ? sensors_new(settings.sensors, board) : NULL;

    if (!sensors) {
        fprintf(stderr, "%s\n", error.text);
        return EXIT_FAILURE;
    }
    for (int poll = 1; poll <= POLLS; poll++) {
        timeline_wait(&timeline, poll * SENSORS_POLL_PERIOD_S, NULL, 0);
        sensors_poll(sensors, &(struct sample_sink){.push = discard});
    }
    printf("%.4f\n", sim_board_bus_time_s(board) / timeline_now_s(&timeline));
    sensors_free(sensors);
    board_free(board);
    return EXIT_SUCCESS;
}
