/* What the plot of a recording shows, gathered in fixed memory, and its drawing as SVG. */
#pragma once

#include <stdio.h>

#include "base/sample.h"
#include "formats/plot/strip.h"
#include "monitor/vitals.h"
#include "optical/beats.h"

/* Up to this span single beats can be seen; a longer plot adds a close-up. */
#define CHART_DETAILED_S 40
#define CHART_CLOSE_UP_S 10
#define CHART_MARKS 256

enum chart_reading {
    CHART_PULSE,
    CHART_SPO2,
    CHART_PERFUSION,
    CHART_BREATHING,
    CHART_TILT,
    CHART_TEMP,
    CHART_READINGS,
};

/* The first so many times of something. */
struct marks {
    size_t count;
    double time_s[CHART_MARKS];
};

struct chart_wave {
    struct strip strip;
    struct marks beats;
};

struct chart {
    double from_s, to_s, end_s; /* as asked for; and as far as the recording went */

    const char *wave_name; /* NULL until there is one */
    enum sensor_id wave_sensor;
    int wave_channel;
    double level, last_sample_s, last_beat_s;
    struct chart_wave wave, close_up;
    bool has_close_up;

    struct strip beat_rate, readings[CHART_READINGS];
    enum reason last_reasons[CHART_READINGS];
    bool has_uncalibrated_spo2;
    struct marks falls;
};

/* `to_s` may be INFINITY. */
void chart_start(struct chart *chart, double from_s, double to_s);
void chart_add_sample(struct chart *chart, const struct sample *sample);
/* `beats` are those of the monitor's window, which overlaps the last; or NULL. */
void chart_add_second(struct chart *chart, double now_s, const struct vitals *vitals,
                      const struct beats *beats);

/* `start_unix_s` may be NAN. */
void chart_draw(const struct chart *chart, const char *title, enum origin origin,
                double start_unix_s, FILE *file);
