#include "chips/sensors.h"

#include <assert.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "chips/axis_watch.h"
#include "chips/interrupt.h"
#include "chips/stream.h"

/* A step that fails is tried again at the next polls; this many failures make a fault. */
#define FAILURES_FOR_FAULT 3
/* Failures are forgiven after this long without one, and only then is a fault over. */
#define PROVEN_S 1.0
/* While a fault lasts its text stays, unless another cause comes this often in a row. */
#define REPEATS_FOR_NEW_CAUSE 3
#define RETRY_S 2.0
#define VERIFY_S 1.0
/* Looks in a row that found no sample. */
#define EMPTY_LOOKS_FOR_FAULT 15
/* With the timer's ten, this keeps the loop to 15 turns a second whatever the lines do. */
#define BETWEEN_INTERRUPTS_S 0.2

enum stage {
    STAGE_CLOSED,
    STAGE_RESETTING,
    STAGE_RUNNING,
};

struct sensor {
    const struct driver *driver; /* NULL: not fitted */
    struct sensor_settings settings;
    struct chip chip;
    struct stream stream;
    struct axis_watch axis_watch;
    struct interrupt interrupt;

    enum stage stage;
    double due_s, verify_due_s;
    int failures, empty_looks;
    double failed_s;
    bool timed_out; /* at its last turn */

    enum sensor_condition condition;
    struct error fault;      /* the one reported */
    struct error last_fault; /* the one last met */
    int repeats;             /* of that one */
    uint64_t errors;
};

struct sensors {
    struct board *board;
    double interrupted_s;
    struct sensor at[SENSOR_COUNT];
};

struct sensors *sensors_new(const struct sensor_settings settings[SENSOR_COUNT],
                            struct board *board)
{
    struct sensors *sensors = calloc(1, sizeof *sensors);

    if (!sensors)
        return NULL;
    sensors->board = board;
    for (enum sensor_id id = 0; id < SENSOR_COUNT; id++) {
        struct sensor *sensor = &sensors->at[id];

        if (!settings[id].fitted)
            continue;
        sensor->driver = driver_named(sensor_chip_name(id, &settings[id]));
        assert(sensor->driver);
        sensor->settings = settings[id];
        sensor->chip.settings = &sensor->settings;
        sensor->condition = CONDITION_STARTING;
        stream_init(&sensor->stream, id, sensor->driver);
        axis_watch_init(&sensor->axis_watch, sensor->driver);
        if (sensor->driver->state_size &&
            !(sensor->chip.state = malloc(sensor->driver->state_size))) {
            sensors_free(sensors);
            return NULL;
        }
    }
    return sensors;
}

/* Only a chip that has shown its identity is written to. One that does not answer is let be. */
static void shut_down(struct sensor *sensor)
{
    struct error ignored;

    if (sensor->stage != STAGE_CLOSED && !sensor->timed_out && sensor->driver->stop)
        sensor->driver->stop(&sensor->chip, &ignored);
    chip_close(&sensor->chip);
    sensor->stage = STAGE_CLOSED;
}

void sensors_free(struct sensors *sensors)
{
    if (!sensors)
        return;
    for (int id = 0; id < SENSOR_COUNT; id++) {
        shut_down(&sensors->at[id]);
        interrupt_close(&sensors->at[id].interrupt);
        free(sensors->at[id].chip.state);
    }
    free(sensors);
}

static bool reset(struct sensor *sensor, struct board *board, struct error *error)
{
    const struct driver *driver = sensor->driver;
    struct chip *chip = &sensor->chip;

    if (chip->state)
        memset(chip->state, 0, driver->state_size);
    if (!chip_open(chip, driver, board, error))
        return false;
    if (driver->reset && !driver->reset(chip, error)) {
        chip_close(chip);
        return false;
    }
    sensor->stage = STAGE_RESETTING;
    sensor->due_s = board_now_s(board) + driver->reset_s;
    return true;
}

static bool start(struct sensor *sensor, struct error *error)
{
    if (sensor->driver->start && !sensor->driver->start(&sensor->chip, error))
        return false;
    stream_restart(&sensor->stream);
    axis_watch_restart(&sensor->axis_watch);
    sensor->stage = STAGE_RUNNING;
    sensor->verify_due_s = 0;
    sensor->empty_looks = 0;
    return true;
}

static bool verify(struct sensor *sensor, double now_s, struct error *error)
{
    if (!sensor->driver->verify || now_s < sensor->verify_due_s)
        return true;
    if (!sensor->driver->verify(&sensor->chip, error))
        return false;
    sensor->verify_due_s = now_s + VERIFY_S;
    return true;
}

static void note_samples(struct sensor *sensor, double now_s)
{
    sensor->empty_looks = 0;
    if (now_s - sensor->failed_s >= PROVEN_S)
        sensor->failures = 0;
    if (sensor->condition == CONDITION_STARTING || sensor->failures == 0)
        sensor->condition = CONDITION_OK;
    /* Half a poll early, so that the poll which is on time does not miss it. */
    if (!sensor->driver->has_fifo && !sensor->driver->times_samples)
        sensor->due_s = now_s + 1 / sensor->driver->rate_hz - SENSORS_POLL_PERIOD_S / 2;
}

static bool collect(struct sensor *sensor, double now_s, const struct sample_sink *sink,
                    struct error *error)
{
    struct batch batch;

    batch.count = batch.late_frames = 0;
    batch.lost_before = batch.lost_after = false;
    if (!verify(sensor, now_s, error))
        return false;

    bool was_read = sensor->driver->read(&sensor->chip, &batch, error);

    interrupt_note_read(&sensor->interrupt, batch.count, now_s);
    sensor->stream.lost_samples += batch.late_frames;
    if (!was_read) {
        stream_break(&sensor->stream);
        return false;
    }
    if (!axis_watch_check(&sensor->axis_watch, &batch, &sensor->settings.axes, error)) {
        /* It has had seconds to show better, so there is no second try. */
        sensor->failures = FAILURES_FOR_FAULT;
        return false;
    }
    if (sensor->axis_watch.is_in_doubt && batch.count > 0) {
        stream_break(&sensor->stream);
        return true;
    }
    if (!stream_deliver(&sensor->stream, &batch, sink))
        return error_set(error,
                         "its samples do not come at %g a second. Check the wires, and that no "
                         "other program reads it",
                         sensor->driver->rate_hz);
    if (batch.count > 0) {
        note_samples(sensor, now_s);
        return true;
    }
    return ++sensor->empty_looks < EMPTY_LOOKS_FOR_FAULT ||
           error_set(error, "it answers but makes no samples. Check its supply, or replace it");
}

static void report_fault(struct sensor *sensor, const struct error *cause)
{
    if (strcmp(cause->text, sensor->last_fault.text) != 0)
        sensor->repeats = 0;
    if (sensor->repeats < REPEATS_FOR_NEW_CAUSE)
        sensor->repeats++;
    if (sensor->condition != CONDITION_FAULT || sensor->repeats == REPEATS_FOR_NEW_CAUSE)
        sensor->fault = *cause;
    sensor->last_fault = *cause;
    sensor->condition = CONDITION_FAULT;
}

static void note_failure(struct sensor *sensor, double now_s, const struct error *cause)
{
    bool was_faulty = sensor->condition == CONDITION_FAULT;

    sensor->errors++;
    sensor->failed_s = now_s;
    if (!was_faulty && ++sensor->failures < FAILURES_FOR_FAULT)
        return;
    report_fault(sensor, cause);
    shut_down(sensor);
    /* After a dip in the supply, a first new set-up is all that it takes. */
    sensor->due_s = now_s + (was_faulty || sensor->timed_out ? RETRY_S : 0);
}

static bool step(struct sensor *sensor, struct board *board, const struct sample_sink *sink,
                 struct error *error)
{
    double now_s = board_now_s(board);

    switch (sensor->stage) {
    case STAGE_CLOSED:
        return reset(sensor, board, error);
    case STAGE_RESETTING:
        sensor->failed_s = now_s;
        return start(sensor, error);
    default:
        return collect(sensor, now_s, sink, error);
    }
}

static bool is_due(struct sensors *sensors, struct sensor *sensor)
{
    if (!sensor->driver)
        return false;

    double now_s = board_now_s(sensors->board);

    if (sensor->driver->has_fifo &&
        interrupt_poll(&sensor->interrupt, sensors->board, &sensor->settings, now_s))
        sensors->interrupted_s = now_s;
    return now_s >= sensor->due_s && (sensor->stage != STAGE_RUNNING || sensor->failures > 0 ||
                                      interrupt_wants_read(&sensor->interrupt, now_s));
}

static void take_turn(struct sensor *sensor, struct board *board, const struct sample_sink *sink)
{
    unsigned timeouts = board->timeouts;
    struct error error;
    bool done = step(sensor, board, sink, &error);

    sensor->timed_out = board->timeouts != timeouts;
    if (!done)
        note_failure(sensor, board_now_s(board), &error);
}

/*
 * A time-out holds up everything, so a stuck bus gets one a poll. After a new one the rest of that
 * bus waits; and of the chips that timed out before, only the longest-waiting is tried, last.
 */
void sensors_poll(struct sensors *sensors, const struct sample_sink *sink)
{
    const char *stuck_bus = NULL;
    struct sensor *suspect = NULL;

    for (int id = 0; id < SENSOR_COUNT; id++) {
        struct sensor *sensor = &sensors->at[id];

        if (!is_due(sensors, sensor))
            continue;
        if (sensor->timed_out) {
            if (!suspect || sensor->failed_s < suspect->failed_s)
                suspect = sensor;
        } else if (!stuck_bus || strcmp(sensor->settings.bus, stuck_bus) != 0) {
            take_turn(sensor, sensors->board, sink);
            if (sensor->timed_out)
                stuck_bus = sensor->settings.bus;
        }
    }
    if (suspect && !stuck_bus)
        take_turn(suspect, sensors->board, sink);
}

/* One line is enough to wait on: that of the chip which was emptied longest ago fires next. */
int sensors_interrupt_fd(const struct sensors *sensors)
{
    const struct interrupt *next = NULL;

    for (int id = 0; id < SENSOR_COUNT; id++) {
        const struct sensor *sensor = &sensors->at[id];

        if (sensor->stage == STAGE_RUNNING && sensor->interrupt.line.is_open &&
            (!next || sensor->interrupt.read_s < next->read_s))
            next = &sensor->interrupt;
    }
    if (!next || board_now_s(sensors->board) - sensors->interrupted_s < BETWEEN_INTERRUPTS_S)
        return -1;
    return gpio_descriptor(&next->line);
}

static void describe(const struct sensor *sensor, struct sensor_health *health)
{
    health->condition = sensor->condition;
    health->samples = sensor->stream.samples;
    health->lost_samples = sensor->stream.lost_samples;
    health->errors = sensor->errors;
    snprintf(health->chip, sizeof health->chip, "%s", sensor->driver->name);

    struct error placed = sensor->fault;

    if (sensor->condition != CONDITION_FAULT) {
        health->rate_hz = stream_rate_hz(&sensor->stream);
        if (interrupt_is_sound(&sensor->interrupt, &placed))
            return;
    }
    if (spi_is_bus(sensor->settings.bus))
        error_prefix(&placed, "%s on %s", sensor->driver->name, sensor->settings.bus);
    else
        error_prefix(&placed, "%s at 0x%02x on %s", sensor->driver->name,
                     (unsigned)sensor->settings.address, sensor->settings.bus);
    snprintf(health->detail, sizeof health->detail, "%.*s", SENSOR_DETAIL_SIZE - 1, placed.text);
}

void sensors_health(const struct sensors *sensors, struct sensor_health health[SENSOR_COUNT])
{
    for (int id = 0; id < SENSOR_COUNT; id++) {
        health[id] = (struct sensor_health){.condition = CONDITION_NOT_FITTED, .rate_hz = NAN};
        if (sensors->at[id].driver)
            describe(&sensors->at[id], &health[id]);
    }
}
