/* The simulated board's SPI devices, and the rewinding that stands in for a thread beside them. */
#include "sim/sim_parts.h"

#include <errno.h>
#include <math.h>
#include <string.h>

#define SLEEPS_PER_FRAME 3
#define LATE_WAKE_S 0.002

int sim_spi_open(struct board *board, const char *bus, struct spi_format format)
{
    struct sim_board *sim = (struct sim_board *)board;

    for (int id = 0; id < SENSOR_COUNT; id++) {
        if (!sim->models[id].type || strcmp(sim->models[id].place.bus, bus) != 0)
            continue;

        struct model *model = sim_model_now(sim, id);
        int result = model_open(model);

        model->spi_format = format;
        return result < 0 ? result : id;
    }
    return -ENOENT;
}

int sim_spi_exchange(struct board *board, int handle, uint8_t *bytes, size_t size)
{
    struct sim_board *sim = (struct sim_board *)board;
    int result = model_exchange(sim_model_now(sim, handle), bytes, size);

    sim_follow_interrupt(sim, handle);
    return result;
}

void sim_sleep_until(struct board *board, double time_s)
{
    struct sim_board *sim = (struct sim_board *)board;
    double late_share = sim->wearer.scene.late_frames_percent / 100 / SLEEPS_PER_FRAME;

    sim->rewound_to_s = time_s;
    if ((double)noise_bits(&sim->scheduler) < late_share * (double)UINT64_MAX)
        sim->rewound_to_s += LATE_WAKE_S;
}

double sim_moment_s(const struct board *board)
{
    return fmin(board_now_s(board), ((const struct sim_board *)board)->rewound_to_s);
}
