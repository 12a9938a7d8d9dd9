#include "monitor/monitor.h"

#include <math.h>
#include <stdlib.h>

#include "monitor/accelerometer.h"
#include "monitor/aftermath.h"
#include "monitor/choice.h"
#include "monitor/compass.h"
#include "monitor/minute_builder.h"
#include "monitor/spo2_dips.h"
#include "monitor/temperature.h"
#include "motion/gravity.h"

/* An accelerometer that has been silent for this long no longer tells the light of motion. */
#define MOTION_HANDOVER_S 1.0

struct monitor {
    struct monitor_settings settings;
    bool is_at_fault[SENSOR_COUNT];
    bool second_has_samples, minute_has_samples;

    struct optical *optical;
    enum sensor_id motion_sensor; /* the one that the light is told of */
    double motion_time_s;
    struct accelerometer *accelerometers[SENSOR_COUNT]; /* NULL for the other sensors */
    struct compass compass;
    struct temperature temperature;

    struct wear wear;
    struct posture_tracker posture;
    struct aftermath aftermath;
    struct spo2_dips dips;
    struct minute_builder minute;
    struct events events;
};

struct monitor *monitor_new(const struct monitor_settings *settings)
{
    struct monitor *monitor = calloc(1, sizeof *monitor);

    if (!monitor)
        return NULL;
    monitor->settings = *settings;
    monitor->motion_time_s = -INFINITY;
    bool is_whole = (monitor->optical = optical_new(&settings->optical)) != NULL;

    for (enum sensor_id sensor = SENSOR_CHEST; sensor <= SENSOR_WRIST; sensor++)
        is_whole &= (monitor->accelerometers[sensor] = accelerometer_new(settings, sensor)) != NULL;
    if (is_whole)
        return monitor;
    monitor_free(monitor);
    return NULL;
}

void monitor_free(struct monitor *monitor)
{
    if (!monitor)
        return;
    optical_free(monitor->optical);
    for (int sensor = 0; sensor < SENSOR_COUNT; sensor++)
        accelerometer_free(monitor->accelerometers[sensor]);
    free(monitor);
}

void monitor_inherit(struct monitor *next, const struct monitor *old)
{
    next->second_has_samples = old->second_has_samples;
    next->minute_has_samples = old->minute_has_samples;
    next->temperature = old->temperature;
    next->wear = old->wear;
    next->posture = old->posture;
    next->aftermath = old->aftermath;
    next->dips = old->dips;
    next->minute = old->minute;
}

void monitor_resume_fall(struct monitor *monitor)
{
    aftermath_resume(&monitor->aftermath, &monitor->settings.fall);
}

/* The wrist's accelerometer moves with the light. A trunk's serves only while that is silent. */
static void tell_light_of_motion(struct monitor *monitor, const struct sample *acceleration)
{
    struct sample sample = *acceleration;

    if (sample.sensor != monitor->motion_sensor) {
        double silent_s = sample.time_s - monitor->motion_time_s;

        if (silent_s <= 0 || (sample.sensor != SENSOR_WRIST && silent_s < MOTION_HANDOVER_S))
            return;
        sample.flags |= SAMPLE_AFTER_GAP;
    }
    monitor->motion_sensor = sample.sensor;
    monitor->motion_time_s = sample.time_s;
    optical_push_motion(monitor->optical, &sample);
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
    case SENSOR_MAGNETOMETER:
        compass_push(&monitor->compass, sample);
        accelerometer_push_field(monitor->accelerometers[SENSOR_CHEST], sample);
        break;
    case SENSOR_THERMOMETER:
        temperature_push(&monitor->temperature, sample);
        break;
    default:
        accelerometer_push(monitor->accelerometers[sample->sensor], sample);
        tell_light_of_motion(monitor, sample);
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

void monitor_choose_activity(struct monitor *monitor, enum activity activity)
{
    monitor->settings.chosen_activity = (int)activity;
}

void monitor_set_fault(struct monitor *monitor, enum sensor_id sensor, bool is_at_fault)
{
    monitor->is_at_fault[sensor] = is_at_fault;
}

bool monitor_second_has_samples(const struct monitor *monitor)
{
    return monitor->second_has_samples;
}

static struct reading unless_at_fault(const struct monitor *monitor, enum sensor_id sensor,
                                      struct reading reading)
{
    return monitor->is_at_fault[sensor] ? reading_absent(REASON_SENSOR_FAULT) : reading;
}

static struct accelerometer_second read_accelerometer(struct monitor *monitor,
                                                      enum sensor_id sensor, double now_s)
{
    struct accelerometer_second second;

    accelerometer_end_second(monitor->accelerometers[sensor], now_s, monitor->is_at_fault[sensor],
                             &second);
    return second;
}

/* Nobody walks or cycles lying down. That is a tremor or a mattress, and must excuse no alarm. */
static void discount_shaking(const struct monitor *monitor,
                             const struct accelerometer_second *trunk, struct vitals *vitals)
{
    if (trunk->silence != REASON_NONE || !reading_has_value(&vitals->measured_activity) ||
        gravity_tilt_deg(trunk->gravity_g) <= monitor->settings.posture.lying_deg)
        return;
    vitals->measured_activity.value = ACTIVITY_REST;
    vitals->cadence = reading_of(0, vitals->measured_activity.source, 1);
}

static void read_light(struct monitor *monitor, double now_s, struct vitals *vitals)
{
    struct reading activity = vitals_activity_in_force(vitals);
    struct optical_readings light;

    optical_set_activity(monitor->optical, reading_has_value(&activity)
                                               ? (enum activity)activity.value
                                               : ACTIVITY_REST);
    optical_update(monitor->optical, now_s, &light);
    vitals->pulse = unless_at_fault(monitor, SENSOR_OPTICAL, light.pulse);
    vitals->spo2 = unless_at_fault(monitor, SENSOR_OPTICAL, light.spo2);
    vitals->perfusion = unless_at_fault(monitor, SENSOR_OPTICAL, light.perfusion);
    vitals->breathing = unless_at_fault(monitor, SENSOR_OPTICAL, light.breathing);
    vitals->spo2_calibrated = light.spo2_calibrated;
}

/* `body` is the trunk's accelerometer, or without one the wrist's. Returns whether it is off. */
static bool read_wear(struct monitor *monitor, const struct accelerometer_second *body,
                      bool is_trunk, struct vitals *vitals)
{
    const int *crossings = body->movement.crossings;
    struct wear_signs signs = {
        .has_samples = body->silence == REASON_NONE,
        .moves = crossings[AXIS_X] || crossings[AXIS_Y] || crossings[AXIS_Z],
        .shows_life = body->chest.shows_life,
        .has_rate = is_trunk ? reading_has_value(&body->chest.pulse) ||
                                   reading_has_value(&body->chest.breathing)
                             : reading_has_value(&vitals->pulse),
        .temp_c = reading_value_or_nan(&vitals->temp),
    };

    vitals->worn = wear_update(&monitor->wear, &monitor->settings.wear, &signs);
    return reading_value_or_nan(&vitals->worn) == 0;
}

static void read_posture(struct monitor *monitor, const struct accelerometer_second *trunk,
                         double now_s, struct vitals *vitals)
{
    const struct posture_tracker *tracker = &monitor->posture;
    struct reading heading = compass_end_second(&monitor->compass, trunk->gravity_g);

    if (trunk->silence != REASON_NONE) {
        vitals->posture = vitals->side = vitals->tilt = vitals->since_turn = vitals->heading =
            reading_absent(trunk->silence);
        return;
    }
    posture_update(&monitor->posture, &monitor->settings.posture, trunk->gravity_g, now_s);
    vitals->posture = reading_of(tracker->posture, SOURCE_CHEST, 1);
    vitals->has_turned = tracker->has_turned;
    vitals->tilt = reading_of(gravity_tilt_deg(trunk->gravity_g), SOURCE_CHEST, 1);
    if (tracker->posture == POSTURE_LYING) {
        vitals->side = reading_of(tracker->side, SOURCE_CHEST, 1);
        vitals->since_turn = reading_of(now_s - tracker->turned_s, SOURCE_CHEST, 1);
        vitals->heading = reading_absent(REASON_NOT_UPRIGHT);
    } else {
        vitals->side = vitals->since_turn = reading_absent(REASON_NOT_LYING);
        vitals->heading = unless_at_fault(monitor, SENSOR_MAGNETOMETER, heading);
    }
}

static void read_falls(struct monitor *monitor, const struct accelerometer_second *trunk,
                       struct vitals *vitals)
{
    const struct fall_settings *settings = &monitor->settings.fall;

    vitals->fall = trunk->has_fall && !wear_was_off_before_fall(&monitor->wear) &&
                   aftermath_begin(&monitor->aftermath, settings, &trunk->fall, &monitor->events);
    if (!vitals->fall)
        aftermath_update(&monitor->aftermath, settings, vitals, &monitor->events);
    vitals->is_down = monitor->aftermath.is_down;
}

void monitor_end_second(struct monitor *monitor, double now_s, struct vitals *vitals)
{
    struct accelerometer_second chest = read_accelerometer(monitor, SENSOR_CHEST, now_s);
    struct accelerometer_second chest2 = read_accelerometer(monitor, SENSOR_CHEST2, now_s);
    struct accelerometer_second wrist = read_accelerometer(monitor, SENSOR_WRIST, now_s);
    struct accelerometer_second trunk = choose_trunk(&chest, &chest2);
    const struct accelerometer_second *body = trunk.silence == REASON_NONE ? &trunk : &wrist;

    monitor->events.count = monitor->events.taken = 0;
    *vitals = (struct vitals){
        .temp = unless_at_fault(monitor, SENSOR_THERMOMETER,
                                temperature_reading(&monitor->temperature, now_s)),
        .measured_activity = choose_reading(trunk.activity.activity, wrist.activity.activity),
        .cadence = choose_reading(trunk.activity.cadence, wrist.activity.cadence),
        .chosen_activity = (enum activity)monitor->settings.chosen_activity,
    };
    discount_shaking(monitor, &trunk, vitals);
    read_light(monitor, now_s, vitals);
    if (read_wear(monitor, body, body == &trunk, vitals)) {
        vitals->measured_activity = vitals->cadence = reading_absent(REASON_NOT_WORN);
        if (body == &trunk) {
            trunk.silence = REASON_NOT_WORN;
            trunk.chest.pulse = trunk.chest.breathing = reading_absent(REASON_NOT_WORN);
        }
    }
    /* Light sees each beat best. A rate beyond its range the chest would take for a part of it. */
    if (vitals->pulse.reason != REASON_OUT_OF_RANGE)
        vitals->pulse = choose_reading(vitals->pulse, trunk.chest.pulse);
    vitals->breathing = choose_reading(trunk.chest.breathing, vitals->breathing);
    read_posture(monitor, &trunk, now_s, vitals);
    read_falls(monitor, &trunk, vitals);
    bool dip_began = spo2_dips_update(&monitor->dips, &vitals->spo2);

    /* A thermometer is read only every few seconds, and covers those between. */
    if (monitor->second_has_samples || reading_has_value(&vitals->temp))
        minute_builder_add(&monitor->minute, vitals, &body->movement, dip_began);
    monitor->second_has_samples = false;
}

const struct beats *monitor_beats(const struct monitor *monitor)
{
    return optical_beats(monitor->optical);
}

bool monitor_next_event(struct monitor *monitor, struct event *event)
{
    if (monitor->events.taken == monitor->events.count)
        return false;
    *event = monitor->events.at[monitor->events.taken++];
    return true;
}

bool monitor_end_minute(struct monitor *monitor, struct minute *minute)
{
    bool had_samples = monitor->minute_has_samples;

    monitor->minute_has_samples = false;
    return minute_builder_finish(&monitor->minute, minute) && had_samples;
}
