#include "chips/sensors.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "chips/sensor.h"

/* With the timer's ten, this keeps the loop to 15 turns a second whatever the lines do. */
#define BETWEEN_INTERRUPTS_S 0.2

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
        if (settings[id].fitted && !sensor_init(&sensors->at[id], id, &settings[id])) {
            sensors_free(sensors);
            return NULL;
        }
    }
    return sensors;
}

void sensors_free(struct sensors *sensors)
{
    if (!sensors)
        return;
    for (int id = 0; id < SENSOR_COUNT; id++)
        sensor_release(&sensors->at[id]);
    free(sensors);
}

/*
 * An interrupt's turn may stand for the timer's next one, which another chip could not wait out.
 * So when one line fires, all the chips that have one are emptied.
 */
static void take_interrupts(struct sensors *sensors)
{
    double now_s = board_now_s(sensors->board);
    bool has_fired = false;

    for (struct sensor *sensor = sensors->at; sensor < sensors->at + SENSOR_COUNT; sensor++)
        if (sensor->driver && sensor->driver->has_fifo)
            has_fired |=
                interrupt_poll(&sensor->interrupt, sensors->board, &sensor->settings, now_s);
    for (int id = 0; id < SENSOR_COUNT; id++)
        sensors->at[id].interrupt.is_hurried = has_fired;
    if (has_fired)
        sensors->interrupted_s = now_s;
}

/*
 * A time-out holds up everything, so a stuck bus gets one a poll. After a new one the rest of that
 * bus waits; and of the chips that timed out before, only the longest-waiting is tried, last.
 */
void sensors_poll(struct sensors *sensors, const struct sample_sink *sink)
{
    const char *stuck_bus = NULL;
    struct sensor *suspect = NULL;

    take_interrupts(sensors);
    for (int id = 0; id < SENSOR_COUNT; id++) {
        struct sensor *sensor = &sensors->at[id];

        if (!sensor->driver || !sensor_is_due(sensor, board_now_s(sensors->board)))
            continue;
        if (sensor->timed_out) {
            if (!suspect || sensor->failed_s < suspect->failed_s)
                suspect = sensor;
        } else if (!stuck_bus || strcmp(sensor->settings.bus, stuck_bus) != 0) {
            sensor_take_turn(sensor, sensors->board, sink);
            if (sensor->timed_out)
                stuck_bus = sensor->settings.bus;
        }
    }
    if (suspect && !stuck_bus)
        sensor_take_turn(suspect, sensors->board, sink);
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

void sensors_health(const struct sensors *sensors, struct sensor_health health[SENSOR_COUNT])
{
    for (int id = 0; id < SENSOR_COUNT; id++) {
        health[id] = (struct sensor_health){.condition = CONDITION_NOT_FITTED, .rate_hz = NAN};
        if (sensors->at[id].driver)
            sensor_describe(&sensors->at[id], &health[id]);
    }
}
