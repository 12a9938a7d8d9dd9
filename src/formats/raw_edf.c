/* Raw samples as EDF+, a record a second; edf.h tells how they keep their own times. */
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "base/text.h"
#include "formats/edf.h"
#include "formats/raw_writer.h"

/* More than a chip's clock can be fast by. Those without a FIFO are read less evenly. */
#define SPARE_SLOTS 1.25
#define SPARE_SLOTS_WHEN_SLOW 2.0
#define SLOW_HZ 50
/* So long after a sample, slots stop repeating it. */
#define HELD_PERIODS 2.5
#define ANNOTATION_BYTES 160
#define MOST_SIGNALS (COLUMN_ZCM + LIGHT_CHANNELS + SENSOR_COUNT + 1)

enum role {
    ROLE_VALUE,
    ROLE_FINE,
    ROLE_TIMING,
    ROLE_ANNOTATIONS,
};

struct scale {
    const char *unit;
    double step, zero; /* physical = digital * step + zero */
};

/* Light is scaled to the usual LED current, so it can reach seven times the converter's range. */
static const struct scale light_scale = {"counts", 32, 917504}, fine_scale = {"counts", 0.001, 0},
                          acceleration_scale = {"g", 0.001, 0}, field_scale = {"uT", 0.05, 0},
                          temp_scale = {"degC", 0.01, 0}, plain_scale = {"", 1, 0};

struct signal {
    enum role role;
    enum sensor_id sensor;
    int channel, slots;
    const struct scale *scale;
    size_t offset; /* in the record, in bytes */
};

struct raw_edf {
    const struct raw_layout *layout;
    size_t signal_count, record_bytes;
    struct signal signals[MOST_SIGNALS];
    int slots[SENSOR_COUNT], filled[SENSOR_COUNT];
    struct sample last[SENSOR_COUNT];
    long second; /* that the record holds */
    char annotations[ANNOTATION_BYTES];
    size_t annotation_length;
    uint8_t record[];
};

static void add_signal(struct raw_edf *edf, struct signal signal)
{
    signal.offset = edf->record_bytes;
    edf->signals[edf->signal_count++] = signal;
    edf->record_bytes += 2 * (size_t)signal.slots;
}

static void add_signals(struct raw_edf *edf, enum sensor_id sensor, enum role role)
{
    const struct scale *scale = role == ROLE_FINE               ? &fine_scale
                                : role == ROLE_TIMING           ? &plain_scale
                                : sensor == SENSOR_OPTICAL      ? &light_scale
                                : sensor == SENSOR_MAGNETOMETER ? &field_scale
                                : sensor == SENSOR_THERMOMETER  ? &temp_scale
                                                                : &acceleration_scale;
    double rate_hz = edf->layout->rate_hz[sensor];
    int slots = (int)ceil(rate_hz * (rate_hz < SLOW_HZ ? SPARE_SLOTS_WHEN_SLOW : SPARE_SLOTS));

    edf->slots[sensor] = slots;
    for (int i = 0; slots && i < raw_column_count(sensor); i++)
        if (role == ROLE_TIMING ? i == 0 : edf->layout->has[raw_first_column(sensor) + i])
            add_signal(edf, (struct signal){role, sensor, i, slots, scale, 0});
}

static void describe(const struct signal *signal, char texts[EDF_FIELDS][EDF_TEXT_SIZE])
{
    static const char *const suffixes[] = {"", EDF_FINE_SUFFIX, EDF_TIMING_SUFFIX};
    const struct scale *scale = signal->scale;

    memset(texts, 0, (size_t)EDF_FIELDS * EDF_TEXT_SIZE);
    if (signal->role == ROLE_ANNOTATIONS) {
        text_append(texts[EDF_LABEL], EDF_TEXT_SIZE, "EDF Annotations");
    } else {
        text_append(texts[EDF_LABEL], EDF_TEXT_SIZE, "%s%s",
                    column_name(raw_first_column(signal->sensor) + signal->channel),
                    suffixes[signal->role]);
        text_append(texts[EDF_TRANSDUCER], EDF_TEXT_SIZE, "%s; the minimum is no value",
                    sensor_names[signal->sensor]);
    }
    text_append(texts[EDF_UNIT], EDF_TEXT_SIZE, "%s", scale->unit);
    text_append(texts[EDF_PHYSICAL_MIN], EDF_TEXT_SIZE, "%.7g",
                EDF_NO_VALUE * scale->step + scale->zero);
    text_append(texts[EDF_PHYSICAL_MAX], EDF_TEXT_SIZE, "%.7g",
                EDF_HIGHEST * scale->step + scale->zero);
    text_append(texts[EDF_DIGITAL_MIN], EDF_TEXT_SIZE, "%d", EDF_NO_VALUE);
    text_append(texts[EDF_DIGITAL_MAX], EDF_TEXT_SIZE, "%d", EDF_HIGHEST);
    text_append(texts[EDF_SLOTS], EDF_TEXT_SIZE, "%d", signal->slots);
}

static void write_header(const struct raw_edf *edf)
{
    FILE *file = edf->layout->file;
    time_t start = (time_t)edf->layout->start_unix_s;
    struct tm local = {0};
    char date[EDF_TEXT_SIZE], zone[EDF_TEXT_SIZE], recording[EDF_TEXT_SIZE] = "";
    char texts[EDF_FIELDS][EDF_TEXT_SIZE];

    localtime_r(&start, &local);
    strftime(date, sizeof date, "%d-%b-%Y", &local);
    strftime(zone, sizeof zone, "%z", &local);
    for (char *letter = date; *letter; letter++)
        *letter = (char)toupper((unsigned char)*letter);
    text_append(recording, sizeof recording, "Startdate %s X X " EDF_EQUIPMENT " UTC%s %s", date,
                zone, origin_names[edf->layout->origin]);
    fprintf(file, EDF_MAGIC "%-80s%-80s%02d.%02d.%02d%02d.%02d.%02d%-8zu%-44s%-8d%-8d%-4zu",
            "X X X X", recording, local.tm_mday, local.tm_mon + 1, local.tm_year % 100,
            local.tm_hour, local.tm_min, local.tm_sec, (edf->signal_count + 1) * EDF_HEADER_BYTES,
            "EDF+C", -1, 1, edf->signal_count);
    for (int field = 0; field < EDF_FIELDS; field++) {
        for (size_t i = 0; i < edf->signal_count; i++) {
            describe(&edf->signals[i], texts);
            fprintf(file, "%-*.*s", edf_field_widths[field], edf_field_widths[field], texts[field]);
        }
    }
}

/* One that does not fit is left out: the timing signals tell it too. */
static void annotate(struct raw_edf *edf, double time_s, const char *text, const char *subject)
{
    char entry[ANNOTATION_BYTES] = "";

    text_append(entry, sizeof entry, "+%.*f\x14%s%s\x14", *text ? 3 : 0, time_s, text, subject);
    size_t size = strlen(entry) + 1;

    if (edf->annotation_length + size > sizeof edf->annotations)
        return;
    memcpy(edf->annotations + edf->annotation_length, entry, size);
    edf->annotation_length += size;
}

static void begin_record(struct raw_edf *edf)
{
    memset(edf->filled, 0, sizeof edf->filled);
    memset(edf->annotations, 0, sizeof edf->annotations);
    edf->annotation_length = 0;
    annotate(edf, (double)edf->second, "", "");
}

static void *begin(const struct raw_layout *layout)
{
    struct raw_edf plan = {.layout = layout};

    for (enum sensor_id sensor = 0; sensor < SENSOR_COUNT; sensor++) {
        add_signals(&plan, sensor, ROLE_VALUE);
        plan.last[sensor].time_s = -INFINITY;
    }
    add_signals(&plan, SENSOR_OPTICAL, ROLE_FINE);
    for (enum sensor_id sensor = 0; sensor < SENSOR_COUNT; sensor++)
        add_signals(&plan, sensor, ROLE_TIMING);
    size_t sample_bytes = plan.record_bytes;

    add_signal(&plan, (struct signal){.role = ROLE_ANNOTATIONS,
                                      .slots = ANNOTATION_BYTES / 2,
                                      .scale = &plain_scale});
    struct raw_edf *edf = malloc(sizeof *edf + sample_bytes);

    if (!edf)
        return NULL;
    *edf = plan;
    edf->record_bytes = sample_bytes;
    write_header(edf);
    begin_record(edf);
    return edf;
}

static int digital_of(double value, const struct scale *scale)
{
    double steps = round((value - scale->zero) / scale->step);

    return isnan(value) ? EDF_NO_VALUE : (int)fmin(fmax(steps, EDF_NO_VALUE + 1), EDF_HIGHEST);
}

/* Fills the sensor's next slot from its last sample. */
static void fill_slot(struct raw_edf *edf, enum sensor_id sensor, int timing)
{
    int slot = edf->filled[sensor]++;
    double age_s =
        (double)edf->second + (double)slot / edf->slots[sensor] - edf->last[sensor].time_s;
    bool is_gap = timing < 0 && age_s * edf->layout->rate_hz[sensor] > HELD_PERIODS;

    for (size_t i = 0; i < edf->signal_count; i++) {
        const struct signal *signal = &edf->signals[i];

        if (signal->sensor != sensor || signal->role == ROLE_ANNOTATIONS)
            continue;
        double value = is_gap ? NAN : edf->last[sensor].value[signal->channel];
        uint8_t *bytes = edf->record + signal->offset + 2 * (size_t)slot;

        if (signal->role == ROLE_FINE)
            value -= digital_of(value, &light_scale) * light_scale.step + light_scale.zero;
        unsigned digital =
            (unsigned)(signal->role == ROLE_TIMING ? timing : digital_of(value, signal->scale));

        bytes[0] = (uint8_t)digital;
        bytes[1] = (uint8_t)(digital >> 8);
    }
}

static void write_records_until(struct raw_edf *edf, double time_s)
{
    while ((double)edf->second + 1 <= time_s) {
        for (enum sensor_id sensor = 0; sensor < SENSOR_COUNT; sensor++)
            while (edf->filled[sensor] < edf->slots[sensor])
                fill_slot(edf, sensor, EDF_NO_VALUE);
        fwrite(edf->record, 1, edf->record_bytes, edf->layout->file);
        fwrite(edf->annotations, 1, sizeof edf->annotations, edf->layout->file);
        edf->second++;
        begin_record(edf);
    }
}

static void add(void *state, const struct sample *sample)
{
    struct raw_edf *edf = state;
    enum sensor_id sensor = sample->sensor;

    write_records_until(edf, sample->time_s);
    double place = (sample->time_s - (double)edf->second) * edf->slots[sensor];

    while (edf->filled[sensor] < (int)place)
        fill_slot(edf, sensor, EDF_NO_VALUE);
    edf->last[sensor] = *sample;
    if (sample->flags & SAMPLE_AFTER_GAP)
        annotate(edf, sample->time_s, "End of a gap in ", sensor_names[sensor]);
    /* Two in one slot, as after a late read: the second takes the next, if the record has one. */
    int part = (int)(fmax(place - edf->filled[sensor], 0) * EDF_SLOT_PARTS);

    if (edf->filled[sensor] < edf->slots[sensor])
        fill_slot(edf, sensor, (int)sample->flags * EDF_SLOT_PARTS + part);
}

/* The count is kept up to date, so that even a kill leaves a whole file. A pipe's stays -1. */
static void reach(void *state, double time_s)
{
    struct raw_edf *edf = state;
    char count[EDF_TEXT_SIZE];

    write_records_until(edf, time_s);
    snprintf(count, sizeof count, "%-*ld", EDF_NUMBER_WIDTH, edf->second);
    if (edf->layout->file != stdout && fflush(edf->layout->file) == 0)
        (void)!pwrite(fileno(edf->layout->file), count, EDF_NUMBER_WIDTH, EDF_AT_RECORD_COUNT);
}

const struct raw_format raw_edf_format = {begin, add, reach};
