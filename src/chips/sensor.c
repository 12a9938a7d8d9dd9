#include "chips/sensor.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "chips/sensors.h"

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

bool sensor_init(struct sensor *sensor, enum sensor_id id, const struct sensor_settings *settings)
{
    sensor->driver = driver_named(sensor_chip_name(id, settings));
    assert(sensor->driver);
    sensor->settings = *settings;
    sensor->chip.settings = &sensor->settings;
    sensor->condition = CONDITION_STARTING;
    stream_init(&sensor->stream, id, sensor->driver);
    axis_watch_init(&sensor->axis_watch, sensor->driver);
    if (sensor->driver->state_size)
        sensor->chip.state = malloc(sensor->driver->state_size);
    return sensor->chip.state || !sensor->driver->state_size;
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

void sensor_release(struct sensor *sensor)
{
    shut_down(sensor);
    interrupt_close(&sensor->interrupt);
    free(sensor->chip.state);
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

bool sensor_is_due(const struct sensor *sensor, double now_s)
{
    return now_s >= sensor->due_s && (sensor->stage != STAGE_RUNNING || sensor->failures > 0 ||
                                      interrupt_wants_read(&sensor->interrupt, now_s));
}

void sensor_take_turn(struct sensor *sensor, struct board *board, const struct sample_sink *sink)
{
    unsigned timeouts = board->timeouts;
    struct error error;
    bool done = step(sensor, board, sink, &error);

    sensor->timed_out = board->timeouts != timeouts;
    if (!done)
        note_failure(sensor, board_now_s(board), &error);
}

void sensor_describe(const struct sensor *sensor, struct sensor_health *health)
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
