#include "formats/line_reader.h"

#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "os/progress.h"

#define CHUNK_BYTES 65536
#define SNIFFED_BYTES 16
#define BYTES_PER_MB 1e6

struct line_reader {
    const char *name;
    int fd;
    long number;
    double read_mb, size_mb; /* a pipe has no size */
    bool at_end;
    bool is_utf16;
    iconv_t from_utf16;
    bool all_ascii; /* the text in the buffer, so its lines need no check */
    size_t raw_length, raw_taken, start, end;
    char raw[CHUNK_BYTES];
    char text[LINE_MAX_BYTES + CHUNK_BYTES * UTF8_GROWTH + 1];
    char recoded[LINE_MAX_UTF8_BYTES + 1];
};

static bool open_converter(iconv_t *converter, const char *encoding, struct error *error)
{
    *converter = iconv_open("UTF-8", encoding);
    if (*converter == (iconv_t)-1) // NOLINT(performance-no-int-to-ptr): iconv's failure value
        return error_set(error, "this system cannot decode %s", encoding);
    return true;
}

static bool read_raw(struct line_reader *reader, struct error *error)
{
    ssize_t count;

    do
        count =
            read(reader->fd, reader->raw + reader->raw_length, CHUNK_BYTES - reader->raw_length);
    while (count < 0 && errno == EINTR);
    if (count < 0)
        return error_set(error, "%s", strerror(errno));
    reader->raw_length += (size_t)count;
    reader->at_end = count == 0;
    reader->read_mb += (double)count / BYTES_PER_MB;
    progress_show(reader->read_mb, reader->size_mb, "MB");
    return true;
}

static bool detect_encoding(struct line_reader *reader, struct error *error)
{
    const unsigned char *first = (const unsigned char *)reader->raw;
    const char *encoding = NULL;

    while (reader->raw_length < SNIFFED_BYTES && !reader->at_end) {
        if (!read_raw(reader, error))
            return false;
    }
    if (reader->raw_length < 2)
        return true;
    if ((first[0] == 0xff && first[1] == 0xfe) || (first[0] && !first[1]))
        encoding = "UTF-16LE";
    if ((first[0] == 0xfe && first[1] == 0xff) || (!first[0] && first[1]))
        encoding = "UTF-16BE";
    if (!encoding)
        return true;
    reader->is_utf16 = open_converter(&reader->from_utf16, encoding, error);
    return reader->is_utf16;
}

struct line_reader *line_reader_open(const char *path, struct error *error)
{
    struct line_reader *reader = calloc(1, sizeof *reader);
    bool is_stdin = strcmp(path, "-") == 0;
    struct stat status;

    if (!reader) {
        error_set(error, "out of memory");
        return NULL;
    }
    reader->name = is_stdin ? "standard input" : path;
    reader->fd =
        is_stdin ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) : open(path, O_RDONLY | O_CLOEXEC);
    if (reader->fd >= 0 && fstat(reader->fd, &status) == 0)
        reader->size_mb = (double)status.st_size / BYTES_PER_MB;
    if (reader->fd < 0)
        error_set(error, "%s", strerror(errno));
    else if (detect_encoding(reader, error))
        return reader;
    error_prefix(error, "%s", reader->name);
    line_reader_close(reader);
    return NULL;
}

void line_reader_close(struct line_reader *reader)
{
    if (!reader)
        return;
    progress_clear();
    if (reader->is_utf16)
        iconv_close(reader->from_utf16);
    if (reader->fd >= 0)
        close(reader->fd);
    free(reader);
}

bool line_reader_starts_with(const struct line_reader *reader, const char *bytes)
{
    return reader->raw_length >= strlen(bytes) && memcmp(reader->raw, bytes, strlen(bytes)) == 0;
}

bool line_reader_ends_line_within(const struct line_reader *reader, size_t size)
{
    size = size < reader->raw_length ? size : reader->raw_length;
    return memchr(reader->raw, '\n', size) || memchr(reader->raw, '\r', size);
}

bool line_reader_bytes(struct line_reader *reader, void *bytes, size_t size, size_t *count,
                       struct error *error)
{
    for (*count = 0; *count < size;) {
        size_t left = reader->raw_length - reader->raw_taken;
        size_t part = left < size - *count ? left : size - *count;

        memcpy((char *)bytes + *count, reader->raw + reader->raw_taken, part);
        reader->raw_taken += part;
        *count += part;
        if (part > 0)
            continue;
        if (reader->at_end)
            break;
        reader->raw_length = reader->raw_taken = 0;
        if (!read_raw(reader, error))
            return false;
    }
    return true;
}

bool line_reader_copy(struct line_reader *reader, FILE *to, struct error *error)
{
    while (reader->raw_length > 0) {
        if (fwrite(reader->raw, reader->raw_length, 1, to) != 1 || fflush(to) != 0)
            return error_set(error, "cannot make a temporary copy: %s", strerror(errno));
        reader->raw_length = 0;
        if (!read_raw(reader, error))
            return false;
    }
    return true;
}

static bool decode_raw(struct line_reader *reader, struct error *error)
{
    char *in = reader->raw;
    char *out = reader->text + reader->end;
    size_t room = sizeof reader->text - 1 - reader->end;

    if (!reader->is_utf16) {
        memcpy(out, in, reader->raw_length);
        reader->end += reader->raw_length;
        reader->raw_length = 0;
        return true;
    }
    /* EINVAL is a character cut by the chunk's end; it waits for the next chunk. */
    if (iconv(reader->from_utf16, &in, &reader->raw_length, &out, &room) == (size_t)-1 &&
        (errno != EINVAL || reader->at_end))
        return error_set(error, "this is not a text file, or its UTF-16 is damaged");
    memmove(reader->raw, in, reader->raw_length);
    reader->end = (size_t)(out - reader->text);
    return true;
}

static bool refill(struct line_reader *reader, struct error *error)
{
    unsigned char bits = 0;

    reader->end -= reader->start;
    memmove(reader->text, reader->text + reader->start, reader->end);
    reader->start = 0;
    if (!reader->at_end && reader->raw_length < SNIFFED_BYTES && !read_raw(reader, error))
        return false;
    if (!decode_raw(reader, error))
        return false;
    reader->text[reader->end] = '\0';
    for (size_t i = 0, end = reader->end; i < end; i++)
        bits |= (unsigned char)reader->text[i];
    reader->all_ascii = bits < 0x80;
    return true;
}

static bool is_utf8(const char *line)
{
    for (const unsigned char *byte = (const unsigned char *)line; *byte;) {
        unsigned char lead = *byte++;
        int following = lead < 0x80 ? 0 : lead < 0xe0 ? 1 : lead < 0xf0 ? 2 : 3;

        if (following && (lead < 0xc2 || lead > 0xf4))
            return false;
        for (; following; following--) {
            if ((*byte++ & 0xc0) != 0x80)
                return false;
        }
    }
    return true;
}

static bool make_utf8(struct line_reader *reader, char **line, struct error *error)
{
    static const char byte_order_mark[] = "\xef\xbb\xbf";
    iconv_t converter;

    if (strncmp(*line, byte_order_mark, strlen(byte_order_mark)) == 0)
        *line += strlen(byte_order_mark);
    if (is_utf8(*line))
        return true;
    if (!open_converter(&converter, "WINDOWS-1252", error))
        return false;
    char *out = reader->recoded;
    size_t length = strlen(*line);
    size_t room = sizeof reader->recoded - 1;
    size_t result = iconv(converter, line, &length, &out, &room);

    iconv_close(converter);
    *out = '\0';
    *line = reader->recoded;
    return result != (size_t)-1 || error_set(error, "this is not a text file");
}

/* Refills until the buffer holds a whole line, and gives its length. */
static bool find_line(struct line_reader *reader, size_t *length, struct error *error)
{
    for (;;) {
        *length = strcspn(reader->text + reader->start, "\r\n");
        size_t stop = reader->start + *length;

        if (*length >= LINE_MAX_BYTES)
            return error_set(error, "the line is longer than %d bytes", LINE_MAX_BYTES);
        if (stop < reader->end && !reader->text[stop])
            return error_set(error, "this is not text: it holds a NUL byte");
        /* A last CR may yet be followed by its LF. */
        if (reader->text[stop] == '\n' || stop + 1 < reader->end ||
            (reader->at_end && !reader->raw_length))
            return true;
        if (!refill(reader, error))
            return false;
    }
}

static enum read_result take_line(struct line_reader *reader, char **line, struct error *error)
{
    size_t length;

    if (!find_line(reader, &length, error))
        return READ_FAILED;
    if (reader->start == reader->end)
        return READ_END;
    *line = reader->text + reader->start;
    char *ending = *line + length;

    reader->start += length + (ending[0] != '\0') + (ending[0] == '\r' && ending[1] == '\n');
    *ending = '\0';
    return reader->all_ascii || make_utf8(reader, line, error) ? READ_MORE : READ_FAILED;
}

enum read_result line_reader_next(struct line_reader *reader, char **line, struct error *error)
{
    enum read_result result = take_line(reader, line, error);

    reader->number += result != READ_END;
    if (result == READ_FAILED)
        line_reader_blame(reader, error);
    return result;
}

const char *line_reader_name(const struct line_reader *reader)
{
    return reader->name;
}

long line_reader_number(const struct line_reader *reader)
{
    return reader->number;
}

bool line_reader_blame(const struct line_reader *reader, struct error *error)
{
    return error_prefix(error, "%s:%ld", reader->name, reader->number);
}
