#include "ctl/settings_patch.h"

#include <assert.h>
#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"
#include "config/settings.h"
#include "formats/line_reader.h"
#include "os/log.h"

#define NAME_SIZE 200
#define MOST_BACKUPS 1000

void settings_patch_add(struct settings_patch *patch, const char *section, const char *key,
                        const char *format, ...)
{
    va_list arguments;

    assert(patch->count < PATCH_MOST_LINES);
    struct patch_line *line = &patch->lines[patch->count++];

    line->section = section;
    line->key = key;
    va_start(arguments, format);
    vsnprintf(line->value, sizeof line->value, format, arguments);
    va_end(arguments);
}

/* Prints the section's lines that are not done yet. */
static void print_section(const struct settings_patch *patch, const char *section, bool *is_done,
                          FILE *file)
{
    for (size_t i = 0; i < patch->count; i++) {
        if (is_done[i] || strcasecmp(patch->lines[i].section, section) != 0)
            continue;
        fprintf(file, "%s = %s\n", patch->lines[i].key, patch->lines[i].value);
        is_done[i] = true;
    }
}

static void print_rest(const struct settings_patch *patch, bool *is_done, FILE *file)
{
    for (size_t i = 0; i < patch->count; i++) {
        if (is_done[i])
            continue;
        fprintf(file, "\n[%s]\n", patch->lines[i].section);
        print_section(patch, patch->lines[i].section, is_done, file);
    }
}

void settings_patch_print(const struct settings_patch *patch, FILE *file)
{
    print_rest(patch, (bool[PATCH_MOST_LINES]){false}, file);
}

static const char *name_before(const char *text, const char *ends, char name[NAME_SIZE])
{
    snprintf(name, NAME_SIZE, "%.*s", (int)strcspn(text, ends), text);
    const char *trimmed = text_trim(name);

    return memmove(name, trimmed, strlen(trimmed) + 1);
}

/* The spaces and the comment at the end of a line. */
static const char *comment_of(const char *line)
{
    const char *comment = line + strcspn(line, "#;");

    while (*comment && comment > line && (comment[-1] == ' ' || comment[-1] == '\t'))
        comment--;
    return comment;
}

static void copy_line(const struct settings_patch *patch, const char *section, const char *line,
                      bool *is_done, FILE *file)
{
    char key[NAME_SIZE];

    name_before(line, "=:", key);
    for (size_t i = 0; i < patch->count; i++) {
        const struct patch_line *new = &patch->lines[i];

        if (strcasecmp(new->section, section) == 0 && strcasecmp(new->key, key) == 0) {
            fprintf(file, "%s = %s%s\n", new->key, new->value, comment_of(line));
            is_done[i] = true;
            return;
        }
    }
    fprintf(file, "%s\n", line);
}

/* Replaces the keys that are there, and notes them. Those not yet done go under their header. */
static bool copy_patched(const struct settings_patch *patch, const char *path, bool adds,
                         bool *is_done, FILE *file, struct error *error)
{
    struct line_reader *reader = line_reader_open(path, error);
    enum read_result result = READ_FAILED;
    char section[NAME_SIZE] = "", *line;

    while (reader && (result = line_reader_next(reader, &line, error)) == READ_MORE) {
        const char *start = line + strspn(line, " \t");

        if (*start == '[')
            name_before(start + 1, "]", section);
        copy_line(patch, section, line, is_done, file);
        if (*start == '[' && adds)
            print_section(patch, section, is_done, file);
    }
    line_reader_close(reader);
    if (adds)
        print_rest(patch, is_done, file);
    return result == READ_END;
}

/* A first pass only learns which keys the file has. */
static bool write_draft(const struct settings_patch *patch, const char *path, FILE *draft,
                        struct error *error)
{
    bool is_done[PATCH_MOST_LINES] = {false};
    int fd = fileno(draft);
    struct stat old;

    if (!copy_patched(patch, path, false, is_done, draft, error))
        return false;
    if (fseek(draft, 0, SEEK_SET) != 0)
        return error_set(error, "%s", strerror(errno));
    if (!copy_patched(patch, path, true, is_done, draft, error))
        return false;
    return (fflush(draft) == 0 && !ferror(draft) && stat(path, &old) == 0 &&
            fchown(fd, old.st_uid, old.st_gid) == 0 && fchmod(fd, old.st_mode & ACCESSPERMS) == 0 &&
            fsync(fd) == 0) ||
           error_set(error, "%s", strerror(errno));
}

/* An earlier backup is never overwritten: the first may be the only good one. */
static bool keep_backup(const char *path, char backup[PATH_MAX], struct error *error)
{
    for (int number = 0; number < MOST_BACKUPS; number++) {
        *backup = '\0';
        text_append(backup, PATH_MAX, "%s.bak%.0d", path, number);
        if (link(path, backup) == 0)
            return true;
        if (errno != EEXIST)
            break;
    }
    return error_set(error, "cannot keep a backup: %s", strerror(errno));
}

bool settings_patch_can_write(const char *path, struct error *error)
{
    char real[PATH_MAX];

    return (realpath(path, real) && access(real, W_OK) == 0 && access(dirname(real), W_OK) == 0) ||
           error_set(error, "cannot write %s: %s%s", path, strerror(errno),
                     errno == EACCES ? "; use sudo" : "");
}

bool settings_patch_write(const struct settings_patch *patch, const char *path, struct error *error)
{
    static struct settings checked;
    char real[PATH_MAX], draft_path[PATH_MAX] = "", backup[PATH_MAX];

    if (!realpath(path, real))
        return error_set(error, "%s: %s", path, strerror(errno));
    text_append(draft_path, sizeof draft_path, "%s.XXXXXX", real);
    int fd = mkstemp(draft_path);
    FILE *draft = fd < 0 ? NULL : fdopen(fd, "w");

    if (!draft)
        return error_set(error, "cannot write beside %s: %s", path, strerror(errno));
    bool ok = write_draft(patch, real, draft, error) &&
              settings_load(&checked, &(struct settings_request){.path = draft_path}, error) &&
              keep_backup(real, backup, error) &&
              (rename(draft_path, real) == 0 || error_set(error, "%s", strerror(errno)));

    fclose(draft);
    if (!ok) {
        unlink(draft_path);
        return error_prefix(error, "%s is unchanged", path);
    }
    log_info("wrote this into %s; the old file is %s", path, backup);
    return true;
}
