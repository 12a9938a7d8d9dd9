#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "formats/edf.h"
#include "formats/iso_time.h"

#define MOST_RECORD_BYTES (16 << 20)
#define SHORTEST_RECORD_S 1e-4
/* Two-digit years from here on are of the last century. */
#define FIRST_YEAR 85
#define UTC_OFFSET_LENGTH 5

const int edf_field_widths[EDF_FIELDS] = {16, 80, 8, 8, 8, 8, 8, 80, 8, 32};

/* Headers should be ASCII, but units come with Latin-1's micro and square. */
static char *copy_text(const char *field, int width, char text[EDF_TEXT_SIZE])
{
    for (int i = 0; i < width; i++) {
        unsigned char byte = (unsigned char)field[i];

        text[i] = (char)(byte == 0xb5 ? 'u' : byte == 0xb2 ? '2' : byte);
        if ((unsigned char)text[i] < ' ' || (unsigned char)text[i] > '~')
            text[i] = ' ';
    }
    text[width] = '\0';
    const char *trimmed = text_trim(text);

    return memmove(text, trimmed, strlen(trimmed) + 1);
}

/* NAN if it is none. */
static double number_at(const char *field, int width)
{
    char text[EDF_TEXT_SIZE];
    char *comma = strchr(copy_text(field, width, text), ',');
    double number;

    if (comma)
        *comma = '.';
    return text_to_number(text, &number) ? number : NAN;
}

static bool is_count(double number, double most)
{
    return number >= 1 && number <= most && number == floor(number);
}

static void read_start(const char *block, struct edf_header *header)
{
    const char *date = block + EDF_AT_DATE, *time = block + EDF_AT_TIME;
    char recording[EDF_TEXT_SIZE], start[ISO_TIME_SIZE];

    copy_text(block + EDF_AT_RECORDING, EDF_AT_DATE - EDF_AT_RECORDING, recording);
    header->is_ours = strstr(recording, " " EDF_EQUIPMENT " ") != NULL;
    const char *zone = header->is_ours ? strstr(recording, " UTC") : NULL;

    snprintf(start, sizeof start, "%s%.2s-%.2s-%.2sT%.2s:%.2s:%.2s%.*s",
             number_at(date + 6, 2) >= FIRST_YEAR ? "19" : "20", date + 6, date + 3, date, time,
             time + 3, time + 6, UTC_OFFSET_LENGTH, zone ? zone + strlen(" UTC") : "");
    /* An X is how EDF+ withholds the date. */
    if (strstr(recording, "Startdate X") == recording ||
        !iso_time_parse(start, &header->start_unix_s))
        header->start_unix_s = NAN;
    for (size_t i = 0; header->is_ours && origin_names[i]; i++)
        if (strstr(recording, origin_names[i]))
            header->origin = origin_names[i];
}

static bool read_signal(const char *block, size_t index, struct edf_header *header,
                        struct error *error)
{
    struct edf_signal *signal = &header->signals[index];
    double numbers[EDF_FIELDS];

    for (int field = 0; field < EDF_FIELDS; field++) {
        int width = edf_field_widths[field];
        const char *own = block + index * (size_t)width;

        numbers[field] = number_at(own, width);
        if (field == EDF_LABEL || field == EDF_UNIT)
            copy_text(own, width, field == EDF_LABEL ? signal->label : signal->unit);
        block += header->signal_count * (size_t)width;
    }
    if (!is_count(numbers[EDF_SLOTS], MOST_RECORD_BYTES))
        return error_set(error, "signal %zu has no number of samples", index + 1);
    signal->slots = (size_t)numbers[EDF_SLOTS];
    signal->offset = header->record_bytes;
    signal->physical_max = numbers[EDF_PHYSICAL_MAX];
    signal->scale = (numbers[EDF_PHYSICAL_MAX] - numbers[EDF_PHYSICAL_MIN]) /
                    (numbers[EDF_DIGITAL_MAX] - numbers[EDF_DIGITAL_MIN]);
    if (!isnormal(signal->scale))
        signal->scale = NAN;
    signal->shift = numbers[EDF_PHYSICAL_MIN] - signal->scale * numbers[EDF_DIGITAL_MIN];
    header->record_bytes += signal->slots * header->sample_bytes;
    return header->record_bytes <= MOST_RECORD_BYTES ||
           error_set(error, "its records have more than %d MiB", MOST_RECORD_BYTES >> 20);
}

static bool read_block(struct line_reader *reader, char *block, size_t size, struct error *error)
{
    size_t count;

    return line_reader_bytes(reader, block, size, &count, error) &&
           (count == size || error_set(error, "its EDF header is cut short"));
}

static bool read_signals(struct line_reader *reader, struct edf_header *header, struct error *error)
{
    size_t size = header->signal_count * EDF_HEADER_BYTES;
    char *block = malloc(size);

    if (!block)
        return error_set(error, "out of memory");
    bool ok = read_block(reader, block, size, error);

    for (size_t i = 0; ok && i < header->signal_count; i++)
        ok = read_signal(block, i, header, error);
    free(block);
    return ok;
}

/* A log in columns may start like EDF too, but ends a line before the header could. */
bool edf_is_next(const struct line_reader *reader)
{
    return line_reader_starts_with(reader, BDF_MAGIC) ||
           (line_reader_starts_with(reader, EDF_MAGIC) &&
            !line_reader_ends_line_within(reader, EDF_HEADER_BYTES));
}

bool edf_read_header(struct line_reader *reader, struct edf_header *header, struct error *error)
{
    char block[EDF_HEADER_BYTES];

    if (!read_block(reader, block, sizeof block, error))
        return false;
    double count = number_at(block + EDF_AT_SIGNAL_COUNT, EDF_HEADER_BYTES - EDF_AT_SIGNAL_COUNT);

    if (!is_count(count, EDF_MOST_SIGNALS))
        return error_set(error, "its EDF header does not give 1 to %d signals", EDF_MOST_SIGNALS);
    if (number_at(block + EDF_AT_HEADER_BYTES, EDF_NUMBER_WIDTH) != (count + 1) * EDF_HEADER_BYTES)
        return error_set(error, "its EDF header is damaged: its size does not fit its signals");
    header->signal_count = (size_t)count;
    header->sample_bytes = *block == *EDF_MAGIC ? 2 : 3;
    header->is_discontinuous = memcmp(block + EDF_AT_KIND + 1, "DF+D", strlen("DF+D")) == 0;
    header->record_count = number_at(block + EDF_AT_RECORD_COUNT, EDF_NUMBER_WIDTH);
    header->record_s = number_at(block + EDF_AT_DURATION, EDF_NUMBER_WIDTH);
    if (!(header->record_s >= SHORTEST_RECORD_S && header->record_s <= SECONDS_PER_DAY))
        return error_set(error, "its EDF records have no duration, so it holds no samples");
    read_start(block, header);
    return read_signals(reader, header, error);
}
