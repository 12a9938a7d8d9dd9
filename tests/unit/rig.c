#include "unit/rig.h"

#include <check.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "bus/i2c.h"

void rig_init(struct rig *rig)
{
    *rig = (struct rig){.timeline = timeline_virtual(INFINITY)};
    settings_defaults(&rig->settings);
    rig->settings.sensors[SENSOR_OPTICAL].fitted = true;
    rig->settings.sensors[SENSOR_CHEST].fitted = true;
    rig->settings.sensors[SENSOR_MAGNETOMETER].fitted = true;
    rig->settings.sensors[SENSOR_THERMOMETER].fitted = true;
    rig_forget(rig);
}

bool rig_set(struct rig *rig, const char *overrides, struct error *error)
{
    struct settings_request request = {.fit_usual_sensors = true};
    char words[512], *rest = words;

    snprintf(words, sizeof words, "%s", overrides);
    while (rest)
        ck_assert(settings_request_override(&request, strsep(&rest, " "), error));
    return settings_load(&rig->settings, &request, error);
}

bool rig_build(struct rig *rig, const char *script, struct error *error)
{
    struct sim_settings *simulation = &rig->settings.simulation;

    snprintf(simulation->script, sizeof simulation->script, P_tmpdir "/script-XXXXXX");

    int fd = mkstemp(simulation->script);

    ck_assert_int_eq(write(fd, script, strlen(script)), strlen(script));
    close(fd);
    simulation->bedside = rig->settings.bedside;
    rig->board = sim_board_new(simulation, rig->settings.sensors, &rig->timeline, error);
    unlink(simulation->script);
    return rig->board;
}

void rig_start(struct rig *rig, const char *script)
{
    struct error error = {""};

    ck_assert_msg(rig_build(rig, script, &error), "%s", error.text);
    rig->sensors = sensors_new(rig->settings.sensors, rig->board);
    ck_assert_ptr_nonnull(rig->sensors);
}

static void note_sample(void *context, const struct sample *sample)
{
    struct trace *trace = &((struct rig *)context)->traces[sample->sensor];
    double step_s = sample->time_s - trace->last.time_s;

    /* Not ck_assert(), which makes a system call even when it passes. */
    if (!(step_s > 0))
        ck_abort_msg("%s goes back to %f s", sensor_names[sample->sensor], sample->time_s);
    if (trace->count > 0 && !(sample->flags & SAMPLE_AFTER_GAP)) {
        trace->shortest_step_s = fmin(trace->shortest_step_s, step_s);
        trace->longest_step_s = fmax(trace->longest_step_s, step_s);
        trace->largest_jump =
            fmax(trace->largest_jump, fabs((double)sample->value[1] / trace->last.value[1] - 1));
    }
    trace->count++;
    trace->gaps += !!(sample->flags & SAMPLE_AFTER_GAP);
    trace->clipped += !!(sample->flags & SAMPLE_CLIPPED);
    trace->gain_changes += sample->flags & ~trace->last.flags & SAMPLE_GAIN_CHANGED ? 1 : 0;
    trace->last = *sample;
}

static void note_health(struct rig *rig)
{
    struct sensor_health health[SENSOR_COUNT];

    sensors_health(rig->sensors, health);
    for (int id = 0; id < SENSOR_COUNT; id++) {
        rig->health_changes[id] += health[id].condition != rig->health[id].condition ||
                                   strcmp(health[id].detail, rig->health[id].detail) != 0;
        rig->health[id] = health[id];
    }
}

void rig_run_until(struct rig *rig, double time_s)
{
    struct sample_sink sink = {note_sample, rig};

    while (timeline_now_s(&rig->timeline) + SENSORS_POLL_PERIOD_S / 2 < time_s) {
        rig_stall(rig, SENSORS_POLL_PERIOD_S);
        sensors_poll(rig->sensors, &sink);
        note_health(rig);
    }
}

void rig_stall(struct rig *rig, double seconds)
{
    timeline_wait(&rig->timeline, timeline_now_s(&rig->timeline) + seconds, NULL, 0);
}

void rig_forget(struct rig *rig)
{
    for (int id = 0; id < SENSOR_COUNT; id++) {
        struct trace *trace = &rig->traces[id];

        *trace =
            (struct trace){.count = trace->count, .last = trace->last, .shortest_step_s = INFINITY};
        rig->health_changes[id] = 0;
    }
}

int rig_peek(struct rig *rig, enum sensor_id sensor, uint8_t reg)
{
    const struct sensor_settings *place = &rig->settings.sensors[sensor];
    struct i2c_device device;
    struct error error;
    uint8_t value = 0;

    ck_assert(i2c_open(&device, rig->board, place->bus, place->address, &error));
    ck_assert(i2c_read(&device, reg, &value, 1, &error));
    i2c_close(&device);
    return value;
}

void rig_free(struct rig *rig)
{
    sensors_free(rig->sensors);
    board_free(rig->board);
}
