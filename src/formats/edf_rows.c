/* An EDF file's records as rows: one for each sample of each sensor, in the order of time. */
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "formats/edf_signals.h"
#include "os/log.h"

#define LARGEST_VALUE 1e9
#define ONSET_SIZE 32
/* Onsets are rounded in files. */
#define ONSET_TOLERANCE_S 1e-3

struct edf {
    struct edf_header header;
    struct edf_group groups[EDF_GROUPS];
    const struct edf_signal *annotations;
    size_t next_slot[EDF_GROUPS];
    double onset_s; /* of the record */
    bool has_begun;
    uint8_t record[];
};

static int32_t digital_at(const struct edf *edf, const struct edf_signal *signal, size_t slot)
{
    size_t size = edf->header.sample_bytes;
    const uint8_t *bytes = edf->record + signal->offset + slot * size;
    int32_t sign = 1 << (8 * size - 1);
    int32_t value = bytes[0] | bytes[1] << 8 | (size > 2 ? bytes[2] << 16 : 0);

    return (value ^ sign) - sign;
}

static double physical_at(const struct edf *edf, const struct edf_signal *signal, size_t slot)
{
    int32_t digital = digital_at(edf, signal, slot);

    return edf->header.is_ours && digital == EDF_NO_VALUE ? NAN
                                                          : digital * signal->scale + signal->shift;
}

/* A record's first annotation says when it starts. */
static bool read_onset(struct edf *edf, long index, struct error *error)
{
    const struct edf_signal *annotations = edf->annotations;
    double earliest_s = edf->onset_s + edf->header.record_s - ONSET_TOLERANCE_S;
    char text[ONSET_SIZE];

    edf->onset_s = (double)index * edf->header.record_s;
    if (!edf->header.is_discontinuous)
        return true;
    if (!annotations)
        return error_set(error, "it is discontinuous, but has no annotations to give its times");
    snprintf(text, sizeof text, "%.*s", (int)(annotations->slots * edf->header.sample_bytes),
             (const char *)edf->record + annotations->offset);
    text[strcspn(text, "\x14\x15")] = '\0';
    if (!text_to_number(text + (*text == '+'), &edf->onset_s) || fabs(edf->onset_s) > LARGEST_VALUE)
        return error_set(error, "this EDF record does not say when it starts");
    return index == 0 || edf->onset_s >= earliest_s ||
           error_set(error, "this EDF record starts before the last one has ended");
}

/* Messages give the record's number in place of a line's. */
static enum read_result read_record(struct rows *rows, struct edf *edf, struct error *error)
{
    long index = rows->lines.place.number++;
    size_t size = edf->header.record_bytes, count;

    if (!line_reader_bytes(rows->lines.reader, edf->record, size, &count, error) ||
        (count == size && !read_onset(edf, index, error))) {
        rows_blame(rows, error);
        return READ_FAILED;
    }
    if (count == size) {
        memset(edf->next_slot, 0, sizeof edf->next_slot);
        return READ_MORE;
    }
    if (count > 0 || (double)index < edf->header.record_count)
        log_warning("%s: it is cut short after %ld EDF records", rows->name, index);
    return READ_END;
}

/* The time in the record of the group's next sample; INFINITY if it has no more. */
static double find_next_s(struct edf *edf, int index)
{
    const struct edf_group *group = &edf->groups[index];
    size_t *slot = &edf->next_slot[index];

    for (; *slot < group->slots; ++*slot) {
        int32_t timing = group->timing ? digital_at(edf, group->timing, *slot) : 0;

        if (timing >= 0)
            return ((double)*slot + (double)(timing % EDF_SLOT_PARTS) / EDF_SLOT_PARTS) *
                   edf->header.record_s / (double)group->slots;
    }
    return INFINITY;
}

static bool fill_row(struct rows *rows, const struct edf *edf, const struct edf_group *group,
                     size_t slot, struct error *error)
{
    int flags = group->timing ? digital_at(edf, group->timing, slot) / EDF_SLOT_PARTS : 0;

    rows->value[COLUMN_SAMPLE_FLAGS] = flags;
    for (int i = 0; i < group->width; i++) {
        const struct edf_channel *channel = &group->channels[i];

        if (!channel->signal)
            continue;
        double value = physical_at(edf, channel->signal, slot) +
                       (channel->fine ? physical_at(edf, channel->fine, slot) : 0);

        value = value * channel->unit.scale + channel->unit.shift;
        if (fabs(value) > LARGEST_VALUE) {
            error_set(error, "%g is not a value for %s", value, column_name(group->first + i));
            return rows_blame(rows, error);
        }
        rows->value[group->first + i] = value;
    }
    return true;
}

static enum read_result next_row(struct rows *rows, struct error *error)
{
    struct edf *edf = rows->format;
    double start_s = rows->has_dates ? edf->header.start_unix_s : 0;
    enum read_result result = edf->has_begun ? READ_MORE : read_record(rows, edf, error);

    for (int column = 0; column < COLUMN_ZCM; column++)
        rows->value[column] = NAN;
    /* An empty row, so that times count from the start and not from the first sample. */
    if (!edf->has_begun) {
        edf->has_begun = true;
        rows->time_s = start_s + edf->onset_s;
        return result;
    }
    for (; result == READ_MORE; result = read_record(rows, edf, error)) {
        double earliest_s = INFINITY;
        int earliest = -1;

        for (int i = 0; i < EDF_GROUPS; i++) {
            double next_s = find_next_s(edf, i);

            if (next_s < earliest_s) {
                earliest = i;
                earliest_s = next_s;
            }
        }
        if (earliest < 0)
            continue;
        rows->time_s = start_s + edf->onset_s + earliest_s;
        return fill_row(rows, edf, &edf->groups[earliest], edf->next_slot[earliest]++, error)
                   ? READ_MORE
                   : READ_FAILED;
    }
    return result;
}

static bool prepare(struct rows *rows, struct error *error)
{
    struct edf *edf = rows->format = calloc(1, sizeof *edf);

    if (!edf)
        return error_set(error, "out of memory");
    if (rows->options.rate_hz > 0)
        return error_set(error, "an EDF file states its own rates; leave --rate out");
    if (!edf_read_header(rows->lines.reader, &edf->header, error))
        return false;
    void *grown = realloc(edf, sizeof *edf + edf->header.record_bytes);

    if (!grown)
        return error_set(error, "out of memory");
    rows->format = edf = grown;
    rows->next = next_row;
    rows->content = ROWS_OF_SAMPLES;
    rows->has_dates = !isnan(edf->header.start_unix_s);
    rows->word[COLUMN_ORIGIN - COLUMN_FIRST_WORD] = edf->header.origin;
    edf->annotations = edf_signal_named(&edf->header, edf->header.sample_bytes == 2 ? "EDF" : "BDF",
                                        " Annotations");
    return edf_find_groups(rows, &edf->header, edf->groups, error);
}

bool edf_open(struct rows *rows, struct error *error)
{
    return prepare(rows, error) || error_prefix(error, "%s", rows->name);
}
