#include "monitor/monitor.h"

#include <math.h>
#include <stdlib.h>

#include "monitor/minute_builder.h"
#include "monitor/temperature.h"
#include "motion/movement.h"

struct monitor {
    struct optical *optical;
    struct movement chest, wrist;
    struct temperature temperature;
    bool is_at_fault[SENSOR_COUNT];
    bool second_has_samples, minute_has_samples;
    struct minute_builder minute;
};

struct monitor *monitor_new(const struct monitor_settings *settings)
{
    struct monitor *monitor = calloc(1, sizeof *monitor);

    if (!monitor)
        return NULL;
    monitor->optical = optical_new(&settings->optical);
    if (!monitor->optical) {
        free(monitor);
        return NULL;
    }
    return monitor;
}

void monitor_free(struct monitor *monitor)
{
    if (!monitor)
        return;
    optical_free(monitor->optical);
    free(monitor);
}

void monitor_push(struct monitor *monitor, const struct sample *sample)
{
    if (monitor->is_at_fault[sample->sensor])
        return;
    monitor->second_has_samples = monitor->minute_has_samples = true;
    switch (sample->sensor) {
    case SENSOR_OPTICAL:
        optical_push(monitor->optical, sample);
        break;
    case SENSOR_CHEST:
        movement_push(&monitor->chest, sample);
        break;
    case SENSOR_WRIST:
        movement_push(&monitor->wrist, sample);
        break;
    case SENSOR_THERMOMETER:
        temperature_push(&monitor->temperature, sample);
        break;
    default:
        break;
    }
}

static void push_from_sink(void *monitor, const struct sample *sample)
{
    monitor_push(monitor, sample);
}

struct sample_sink monitor_sink(struct monitor *monitor)
{
    return (struct sample_sink){.push = push_from_sink, .context = monitor};
}

void monitor_set_fault(struct monitor *monitor, enum sensor_id sensor, bool is_at_fault)
{
    monitor->is_at_fault[sensor] = is_at_fault;
}

bool monitor_second_has_samples(const struct monitor *monitor)
{
    return monitor->second_has_samples;
}

static void read_light(struct monitor *monitor, double now_s, struct vitals *vitals)
{
    struct optical_readings light;

    optical_update(monitor->optical, now_s, &light);
    if (monitor->is_at_fault[SENSOR_OPTICAL])
        light.pulse = light.spo2 = light.perfusion = reading_absent(REASON_SENSOR_FAULT);
    vitals->pulse = light.pulse;
    vitals->spo2 = light.spo2;
    vitals->perfusion = light.perfusion;
    vitals->spo2_calibrated = light.spo2_calibrated;
}

void monitor_end_second(struct monitor *monitor, double now_s, struct vitals *vitals)
{
    struct movement_second chest = movement_take_second(&monitor->chest);
    struct movement_second wrist = movement_take_second(&monitor->wrist);
    bool has_chest = chest.covered_s > 0;

    *vitals = (struct vitals){0};
    read_light(monitor, now_s, vitals);
    vitals->temp = monitor->is_at_fault[SENSOR_THERMOMETER]
                       ? reading_absent(REASON_SENSOR_FAULT)
                       : temperature_reading(&monitor->temperature, now_s);
    /* A thermometer is read only every few seconds, and covers those between. */
    if (monitor->second_has_samples || reading_has_value(&vitals->temp))
        minute_builder_add(&monitor->minute, vitals, has_chest ? &chest : &wrist,
                           has_chest ? tilt_from_upright_deg(chest.mean_g) : NAN);
    monitor->second_has_samples = false;
}

bool monitor_next_event(struct monitor *monitor, struct event *event)
{
    (void)monitor;
    (void)event;
    return false;
}

bool monitor_end_minute(struct monitor *monitor, struct minute *minute)
{
    bool had_samples = monitor->minute_has_samples;

    monitor->minute_has_samples = false;
    return minute_builder_finish(&monitor->minute, minute) && had_samples;
}
