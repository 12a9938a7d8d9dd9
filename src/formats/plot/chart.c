#include "formats/plot/chart.h"

#include <math.h>
#include <string.h>

#include "base/macros.h"

#define WAVE_BIN_S 0.01
/* The wave is drawn about its level over this long, which takes out breathing and drift. */
#define LEVEL_S 0.8
#define GAP_S 0.25
/* A beat moves a little from window to window, and the newest may yet give way to a steeper. */
#define SAME_BEAT_S 0.2
#define BEAT_SETTLED_S 0.4

void chart_start(struct chart *chart, double from_s, double to_s)
{
    memset(chart, 0, sizeof *chart);
    chart->from_s = from_s;
    chart->to_s = to_s;
    chart->last_beat_s = -INFINITY;
    strip_start(&chart->wave.strip, from_s, WAVE_BIN_S);
    strip_start(&chart->close_up.strip, from_s, WAVE_BIN_S);
    strip_start(&chart->beat_rate, from_s, WAVE_BIN_S);
    for (int i = 0; i < CHART_READINGS; i++)
        strip_start(&chart->readings[i], from_s, 1);
}

/* Light is preferred, whenever it first comes. Without it the wave is an acceleration. */
static void choose_wave(struct chart *chart, const struct sample *sample)
{
    static const struct {
        enum sensor_id sensor;
        int channel;
        const char *name;
    } choices[] = {
        {SENSOR_OPTICAL, LIGHT_IR, "infrared absorbed, counts"},
        {SENSOR_OPTICAL, LIGHT_GREEN, "green absorbed, counts"},
        {SENSOR_OPTICAL, LIGHT_GREEN2, "green absorbed, counts"},
        {SENSOR_OPTICAL, LIGHT_RED, "red absorbed, counts"},
        {SENSOR_CHEST, AXIS_X, "forward acceleration of the chest, mg"},
        {SENSOR_CHEST2, AXIS_X, "forward acceleration of the chest, mg"},
        {SENSOR_WRIST, AXIS_X, "X acceleration of the wrist, mg"},
    };

    for (size_t i = 0; i < COUNT_OF(choices); i++) {
        if (choices[i].sensor != sample->sensor || isnan(sample->value[choices[i].channel]))
            continue;
        chart->wave_name = choices[i].name;
        chart->wave_sensor = sample->sensor;
        chart->wave_channel = choices[i].channel;
        chart->last_sample_s = -INFINITY;
        strip_start(&chart->wave.strip, chart->from_s, WAVE_BIN_S);
        strip_start(&chart->close_up.strip, fmax(chart->from_s, sample->time_s), WAVE_BIN_S);
        chart->has_close_up = false;
        return;
    }
}

static bool is_in_close_up(const struct chart *chart, double time_s)
{
    double from_s = chart->close_up.strip.from_s;

    return time_s >= from_s && time_s <= from_s + CHART_CLOSE_UP_S;
}

void chart_add_sample(struct chart *chart, const struct sample *sample)
{
    bool is_light = sample->sensor == SENSOR_OPTICAL;

    if (sample->time_s > chart->to_s)
        return;
    if (!chart->wave_name || (is_light && chart->wave_sensor != SENSOR_OPTICAL))
        choose_wave(chart, sample);
    double value = (is_light ? -1.0 : 1000.0) * sample->value[chart->wave_channel];
    double step_s = sample->time_s - chart->last_sample_s;

    if (!chart->wave_name || sample->sensor != chart->wave_sensor || isnan(value))
        return;
    if (step_s > GAP_S || (sample->flags & SAMPLE_GAIN_CHANGED))
        chart->level = value;
    else
        chart->level += (value - chart->level) * step_s / LEVEL_S;
    chart->last_sample_s = sample->time_s;
    strip_add(&chart->wave.strip, sample->time_s, value - chart->level);
    if (is_in_close_up(chart, sample->time_s))
        strip_add(&chart->close_up.strip, sample->time_s, value - chart->level);
}

static void mark(struct marks *marks, double time_s)
{
    if (marks->count < CHART_MARKS)
        marks->time_s[marks->count++] = time_s;
}

static void add_beats(struct chart *chart, double now_s, const struct beats *beats)
{
    for (size_t i = 0; beats && i < beats->count; i++) {
        const struct beat *beat = &beats->items[i];

        if (beat->spoilt || beat->time_s < fmax(chart->from_s, chart->last_beat_s + SAME_BEAT_S) ||
            beat->time_s > fmin(chart->to_s, now_s - BEAT_SETTLED_S))
            continue;
        chart->last_beat_s = beat->time_s;
        mark(&chart->wave.beats, beat->time_s);
        if (is_in_close_up(chart, beat->time_s))
            mark(&chart->close_up.beats, beat->time_s);
        if (i > 0 && !beat[-1].spoilt)
            strip_add(&chart->beat_rate, beat->time_s,
                      SECONDS_PER_MINUTE / (beat->time_s - beat[-1].time_s));
    }
}

/* It is of the first stretch that has a pulse throughout. */
static void move_close_up(struct chart *chart, double now_s, bool has_pulse)
{
    if (chart->has_close_up)
        return;
    if (has_pulse) {
        chart->has_close_up = now_s >= chart->close_up.strip.from_s + CHART_CLOSE_UP_S;
        return;
    }
    strip_start(&chart->close_up.strip, now_s, WAVE_BIN_S);
    chart->close_up.beats.count = 0;
}

void chart_add_second(struct chart *chart, double now_s, const struct vitals *vitals,
                      const struct beats *beats)
{
    const struct reading *readings[CHART_READINGS] = {
        &vitals->pulse,     &vitals->spo2, &vitals->perfusion,
        &vitals->breathing, &vitals->tilt, &vitals->temp,
    };

    add_beats(chart, now_s, beats);
    chart->end_s = fmin(now_s, chart->to_s);
    if (now_s <= chart->from_s || now_s > chart->to_s)
        return;
    for (int i = 0; i < CHART_READINGS; i++) {
        /* In the middle of the second that it ends. */
        strip_add(&chart->readings[i], now_s - 0.5, reading_value_or_nan(readings[i]));
        chart->last_reasons[i] = readings[i]->reason;
    }
    chart->has_uncalibrated_spo2 |= reading_has_value(&vitals->spo2) && !vitals->spo2_calibrated;
    if (vitals->fall)
        mark(&chart->falls, now_s);
    move_close_up(chart, now_s, reading_has_value(&vitals->pulse));
}
