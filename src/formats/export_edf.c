/* Minutes as EDF+: a record a minute with one sample of each signal, and events as annotations. */
#include <edflib.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "formats/export.h"
#include "formats/iso_time.h"
#include "formats/minute_joiner.h"
#include "formats/temporary.h"

#define DIGITAL_MIN (-32768)
#define DIGITAL_MAX 32767
#define DURATION_UNITS_PER_S 100000
/* Newer versions of EDFlib deprecate the call that older ones have alone. */
#ifdef HAVE_EDFWRITE_ANNOTATION_UTF8_HR
#define WRITE_ANNOTATION edfwrite_annotation_utf8_hr
#define ONSET_UNITS_PER_S 1000000
#else
#define WRITE_ANNOTATION edfwrite_annotation_utf8
#define ONSET_UNITS_PER_S 10000
#endif
#define MOST_ANNOTATION_SIGNALS 64
/* EDFlib cuts them there, even in the middle of a character. */
#define ANNOTATION_BYTES 40

/* EDF cannot say "no value", so each signal's lowest number stands for it: one that cannot be. */
static const struct {
    enum column column;
    const char *label, *unit;
    double step, missing;
} signals[] = {
    {COLUMN_ZCM, "zcm", "1/min", 1, -1},
    {COLUMN_POSITION, "position_x", "deg", 0.1, -999},
    {COLUMN_TEMP, "temp", "degC", 0.01, -300},
    {COLUMN_PULSE, "pulse", "1/min", 0.1, -1},
    {COLUMN_SPO2, "spo2", "%", 0.1, -1},
    {COLUMN_BREATHING, "breathing", "1/min", 0.1, -1},
    {COLUMN_SPO2_LOWEST, "spo2_lowest", "%", 1, -1},
    {COLUMN_SPO2_SECONDS, "spo2_seconds", "s", 1, -1},
    {COLUMN_SPO2_LOW_SECONDS, "spo2_low_seconds", "s", 1, -1},
    {COLUMN_SPO2_DIPS, "spo2_dips", "", 1, -1},
    {COLUMN_STEPS, "steps", "", 1, -1},
    {COLUMN_HEADING, "heading", "deg", 1, -1},
    {COLUMN_WORN, "worn", "", 1, -1},
    {COLUMN_SECONDS, "seconds", "s", 1, -1},
};

#define SIGNAL_COUNT ((int)COUNT_OF(signals))

static bool describe_signal(int handle, int i)
{
    double highest = signals[i].missing + signals[i].step * (DIGITAL_MAX - DIGITAL_MIN);
    char note[32];

    snprintf(note, sizeof note, "%g is no value", signals[i].missing);
    /* EDFlib cuts a limit's digits and does not round them, so 355.35 must not be 355.3499. */
    return !(edf_set_samplefrequency(handle, i, 1) || edf_set_label(handle, i, signals[i].label) ||
             edf_set_physical_dimension(handle, i, signals[i].unit) ||
             edf_set_transducer(handle, i, note) ||
             edf_set_digital_minimum(handle, i, DIGITAL_MIN) ||
             edf_set_digital_maximum(handle, i, DIGITAL_MAX) ||
             edf_set_physical_minimum(handle, i, signals[i].missing) ||
             edf_set_physical_maximum(handle, i, highest + 1e-7));
}

static bool write_header(int handle, const struct minute_grid *grid, const char *name,
                         struct error *error)
{
    /* Each record has room for one annotation in each annotation signal. */
    int64_t annotation_signals = 1 + grid->spool->event_count / grid->count;
    time_t first = (time_t)grid->first_unix_s;
    struct tm local = {0};
    char note[64], offset[8];

    localtime_r(&first, &local);
    strftime(offset, sizeof offset, "%z", &local);
    snprintf(note, sizeof note, "UTC%s %s", offset, origin_names[grid->spool->origin]);
    if (annotation_signals > MOST_ANNOTATION_SIGNALS)
        return error_set(error, "EDF+ cannot hold so many events in so few minutes");
    if (edf_set_startdatetime(handle, local.tm_year + 1900, local.tm_mon + 1, local.tm_mday,
                              local.tm_hour, local.tm_min, local.tm_sec))
        return error_set(error,
                         "EDF+ can only start between 1985 and 2084; see --from and --start");
    bool ok = !(edf_set_datarecord_duration(handle, SECONDS_PER_MINUTE * DURATION_UNITS_PER_S) ||
                edf_set_number_of_annotation_signals(handle, (int)annotation_signals) ||
                edf_set_patientcode(handle, name) || edf_set_equipment(handle, "vitalsd") ||
                edf_set_recording_additional(handle, note));

    for (int i = 0; ok && i < SIGNAL_COUNT; i++)
        ok = describe_signal(handle, i);
    return ok || error_set(error, "EDFlib refused the header");
}

static bool write_record(int handle, struct minute *minute, struct error *error)
{
    int record[SIGNAL_COUNT];
    char time[ISO_TIME_SIZE];

    for (int i = 0; i < SIGNAL_COUNT; i++) {
        double value = signals[i].column != COLUMN_SECONDS
                           ? *minute_number(minute, signals[i].column)
                       : minute->seconds > 0 ? (double)minute->seconds
                                             : NAN;
        double steps = round((value - signals[i].missing) / signals[i].step);

        if (steps < 1 || steps > DIGITAL_MAX - DIGITAL_MIN)
            return error_set(error, "%s is %g at %s, which EDF+ cannot hold", signals[i].label,
                             value, iso_time_format(minute->unix_s, time));
        record[i] = DIGITAL_MIN + (isnan(value) ? 0 : (int)steps);
    }
    return edf_blockwrite_digital_samples(handle, record) == 0 ||
           error_set(error, "cannot write a temporary file; set TMPDIR to a place with room");
}

static bool write_annotation(int handle, const struct minute_grid *grid,
                             const struct file_event *event, struct error *error)
{
    char text[2 * FILE_EVENT_TEXT_SIZE];
    int64_t onset_s = event->unix_s - grid->first_unix_s;
    size_t length = ANNOTATION_BYTES;

    if (onset_s < 0)
        onset_s = 0;
    snprintf(text, sizeof text, "%s%s%s", event->kind, *event->subject ? " " : "", event->subject);
    if (strlen(text) > length) {
        while (length > 0 && ((unsigned char)text[length] & 0xc0) == 0x80)
            length--;
        text[length] = '\0';
    }
    return WRITE_ANNOTATION(handle, onset_s * ONSET_UNITS_PER_S, -1, text) == 0 ||
           error_set(error, "EDFlib refused an annotation");
}

static bool write_file(const char *path, struct minute_grid *grid, const char *name,
                       struct error *error)
{
    int handle = edfopen_file_writeonly(path, EDFLIB_FILETYPE_EDFPLUS, SIGNAL_COUNT);
    struct file_event event;
    struct minute minute;

    if (handle < 0)
        return error_set(error, "EDFlib cannot open %s (error %d)", path, handle);
    bool ok = write_header(handle, grid, name, error);

    for (int64_t i = 0; ok && i < grid->count; i++)
        ok = minute_grid_next(grid, &minute, error) && write_record(handle, &minute, error);
    for (int64_t i = 0; ok && i < grid->spool->event_count; i++)
        ok = spool_next_event(grid->spool, &event, error) &&
             write_annotation(handle, grid, &event, error);
    edfclose_file(handle);
    return ok;
}

/* EDFlib does not report every failed write, but it does check a file that it opens. */
static bool check_file(const char *path, const struct minute_grid *grid, struct error *error)
{
    struct edf_hdr_struct *header = calloc(1, sizeof *header);
    bool is_open =
        header && edfopen_file_readonly(path, header, EDFLIB_DO_NOT_READ_ANNOTATIONS) == 0;
    bool is_whole = is_open && header->datarecords_in_file == grid->count;

    if (is_open)
        edfclose_file(header->handle);
    free(header);
    return is_whole || error_set(error, "the EDF+ file came out damaged; has TMPDIR room for it?");
}

/* EDFlib seeks in a file of its own opening, so the output gets a copy. */
bool export_edf(struct minute_grid *grid, const char *name, FILE *file, struct error *error)
{
    char path[PATH_MAX], chunk[BUFSIZ];
    FILE *written = temporary_open(path, error);

    if (!written)
        return false;
    bool ok = write_file(path, grid, name, error) && check_file(path, grid, error);

    unlink(path);
    for (size_t count; ok && (count = fread(chunk, 1, sizeof chunk, written)) > 0;)
        fwrite(chunk, 1, count, file);
    ok = ok && (!ferror(written) || error_set(error, "cannot read a temporary file"));
    fclose(written);
    return ok;
}
