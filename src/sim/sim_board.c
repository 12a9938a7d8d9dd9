#include "sim/sim_board.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "sim/sim_parts.h"

/* The handle of an address where no chip is; the others are sensor_ids. */
#define NOBODY SENSOR_COUNT

#define BIT_S 1e-5
#define BITS_PER_BYTE 9
#define READ_OVERHEAD_BITS 30 /* start, address, register, start, address, stop */
#define WRITE_OVERHEAD_BITS 20
#define STALL_S 1.0

const char *const sim_magnetometers[] = {"as_set",   "lis3mdl",  "qmc5883l",
                                         "hmc5883l", "qmc5883p", NULL};

static void change_chip(struct model *model, const struct cue *cue)
{
    if (cue->change == CHANGE_FAULT)
        model_set_fault(model, cue->fault);
    else if (cue->change == CHANGE_OFFSET)
        memcpy(model->errors.offset, cue->numbers, sizeof cue->numbers);
    else if (cue->change == CHANGE_GAIN)
        memcpy(model->errors.gain, cue->numbers, sizeof cue->numbers);
}

static void play(struct sim_board *sim, const struct cue *cue)
{
    for (int id = 0; id < SENSOR_COUNT; id++)
        if (sim->models[id].type)
            model_run_until(&sim->models[id], cue->time_s);
    wearer_change(&sim->wearer, &cue->scene, cue->time_s);
    sim_press_buttons(sim, cue->time_s);
    change_chip(&sim->models[cue->sensor], cue);
    for (int id = 0; id < SENSOR_COUNT; id++)
        if (sim->models[id].type)
            model_retune(&sim->models[id]);
}

double sim_catch_up(struct sim_board *sim)
{
    double now_s = sim_moment_s(&sim->board);

    while (sim->next_cue < sim->script.count && sim->script.cues[sim->next_cue].time_s <= now_s)
        play(sim, &sim->script.cues[sim->next_cue++]);
    return now_s;
}

struct model *sim_model_now(struct sim_board *sim, enum sensor_id sensor)
{
    model_run_until(&sim->models[sensor], sim_catch_up(sim));
    return &sim->models[sensor];
}

static int sim_i2c_open(struct board *board, const char *bus, int address)
{
    struct sim_board *sim = (struct sim_board *)board;

    for (int id = 0; id < SENSOR_COUNT; id++) {
        const struct sensor_settings *place = &sim->models[id].place;

        if (place->fitted && place->address == address && strcmp(place->bus, bus) == 0) {
            int result = model_open(sim_model_now(sim, id));

            return result < 0 ? result : id;
        }
    }
    return NOBODY;
}

static void sim_bus_close(struct board *board, int handle)
{
    (void)board;
    (void)handle;
}

static void hold_up(struct sim_board *sim, double seconds)
{
    timeline_wait(sim->board.timeline, board_now_s(&sim->board) + seconds, NULL, 0);
}

/* Takes the time that a fault makes a transfer wait. Returns false if it then times out. */
static bool wait_for_bus(struct sim_board *sim, int handle)
{
    struct model *model = sim_model_now(sim, handle);
    bool is_stuck = model->fault == FAULT_TIMEOUT;

    for (int id = 0; id < SENSOR_COUNT; id++)
        is_stuck |= sim->models[id].fault == FAULT_STUCK_BUS &&
                    strcmp(sim->models[id].place.bus, model->place.bus) == 0;
    if (is_stuck) {
        hold_up(sim, BOARD_I2C_TIMEOUT_MS / 1000.0);
    } else if (model->fault == FAULT_STALL) {
        model_set_fault(model, FAULT_NONE);
        hold_up(sim, STALL_S);
    }
    return !is_stuck;
}

static int sim_i2c_read(struct board *board, int handle, int address, uint8_t reg, uint8_t *bytes,
                        size_t size)
{
    struct sim_board *sim = (struct sim_board *)board;

    sim->bus_bits += READ_OVERHEAD_BITS + BITS_PER_BYTE * size;
    if (handle == NOBODY || sim->models[handle].place.address != address)
        return -EREMOTEIO;
    if (!wait_for_bus(sim, handle))
        return -ETIMEDOUT;

    int result = model_read(sim_model_now(sim, handle), reg, bytes, size);

    sim_follow_interrupt(sim, handle);
    return result;
}

static int begin_write(struct sim_board *sim, int handle, size_t size)
{
    sim->bus_bits += WRITE_OVERHEAD_BITS + BITS_PER_BYTE * size;
    if (handle == NOBODY)
        return -EREMOTEIO;
    return wait_for_bus(sim, handle) ? 0 : -ETIMEDOUT;
}

static int sim_i2c_write(struct board *board, int handle, uint8_t reg, uint8_t value)
{
    struct sim_board *sim = (struct sim_board *)board;
    int result = begin_write(sim, handle, sizeof value);

    return result < 0 ? result : model_write(sim_model_now(sim, handle), reg, value);
}

static int sim_i2c_write_word(struct board *board, int handle, uint8_t reg, uint16_t word)
{
    struct sim_board *sim = (struct sim_board *)board;
    int result = begin_write(sim, handle, sizeof word);

    return result < 0 ? result : model_write_word(sim_model_now(sim, handle), reg, word);
}

static void fit_models(struct sim_board *sim, const struct sim_settings *settings,
                       const struct sensor_settings sensors[SENSOR_COUNT])
{
    for (enum sensor_id id = 0; id < SENSOR_COUNT; id++) {
        bool is_other = id == SENSOR_MAGNETOMETER && settings->magnetometer > 0;

        if (!sensors[id].fitted)
            continue;
        model_init(&sim->models[id], id, &sensors[id],
                   is_other ? sim_magnetometers[settings->magnetometer] : NULL, &sim->wearer,
                   settings->seed);
        sim->models[id].lines = sim->lines;
    }
}

static void sim_free(struct board *board)
{
    struct sim_board *sim = (struct sim_board *)board;

    script_free(&sim->script);
    free(sim);
}

struct board *sim_board_new(const struct sim_settings *settings,
                            const struct sensor_settings sensors[SENSOR_COUNT],
                            struct timeline *timeline, struct error *error)
{
    static const struct board_operations operations = {
        .i2c_open = sim_i2c_open,
        .i2c_read = sim_i2c_read,
        .i2c_write = sim_i2c_write,
        .i2c_write_word = sim_i2c_write_word,
        .spi_open = sim_spi_open,
        .spi_exchange = sim_spi_exchange,
        .bus_close = sim_bus_close,
        .gpio_open = sim_gpio_open,
        .gpio_close = sim_gpio_close,
        .gpio_get = sim_gpio_get,
        .gpio_set = sim_gpio_set,
        .gpio_edges = sim_gpio_edges,
        .gpio_descriptor = sim_gpio_descriptor,
        .sleep_until = sim_sleep_until,
        .moment_s = sim_moment_s,
        .free = sim_free,
    };
    struct sim_board *sim = calloc(1, sizeof *sim);

    if (!sim) {
        error_set(error, "out of memory");
        return NULL;
    }
    if (settings->script[0] &&
        !script_load(&sim->script, settings->script, &settings->scene, sensors, error)) {
        free(sim);
        return NULL;
    }
    sim->board =
        (struct board){.operations = &operations, .timeline = timeline, .can_rewind = true};
    sim->rewound_to_s = INFINITY;
    sim->scheduler.state = (uint64_t)settings->seed;
    wearer_init(&sim->wearer, &settings->scene);
    sim->bedside = settings->bedside;
    sim_press_buttons(sim, 0);
    fit_models(sim, settings, sensors);
    return &sim->board;
}

bool sim_check_script(const struct sim_settings *settings,
                      const struct sensor_settings sensors[SENSOR_COUNT], struct error *error)
{
    struct timeline timeline = timeline_virtual(1);
    struct board *board = sim_board_new(settings, sensors, &timeline, error);
    bool is_sound = board != NULL;

    board_free(board);
    return is_sound;
}

bool sim_board_is_sampling(const struct board *board, enum sensor_id sensor)
{
    return ((const struct sim_board *)board)->models[sensor].period_s > 0;
}

double sim_board_bus_time_s(const struct board *board)
{
    return (double)((const struct sim_board *)board)->bus_bits * BIT_S;
}
