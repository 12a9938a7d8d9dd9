#include "ctl/output_file.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool output_file_is_input(const char *output, const char *input)
{
    struct stat page, source;
    int found = strcmp(input, "-") == 0 ? fstat(STDIN_FILENO, &source) : stat(input, &source);

    return found == 0 && stat(output, &page) == 0 && S_ISREG(page.st_mode) &&
           page.st_dev == source.st_dev && page.st_ino == source.st_ino;
}

bool output_file_spares_database(const char *path, struct error *error)
{
    static const char magic[] = "SQLite format 3";
    char first[sizeof magic] = "";
    struct stat status;
    FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "re") : NULL;

    if (!file)
        return true;
    size_t count = fread(first, 1, sizeof first, file);

    fclose(file);
    return count < sizeof first || memcmp(first, magic, sizeof first) != 0 ||
           error_set(error, "%s is a database, and is never overwritten; give another name", path);
}

FILE *output_file_open(const char *path, struct error *error)
{
    if (!output_file_spares_database(path, error))
        return NULL;
    FILE *file = fopen(path, "we");

    if (!file)
        error_set(error, "%s: %s", path, strerror(errno));
    return file;
}

void output_file_remove(const char *path)
{
    struct stat status;

    if (lstat(path, &status) == 0 && S_ISREG(status.st_mode))
        unlink(path);
}

bool output_file_close(FILE *file, const char *path, struct error *error)
{
    bool failed = ferror(file);

    if (fclose(file) == 0 && !failed)
        return true;
    error_set(error, "%s: %s", path, strerror(errno));
    output_file_remove(path);
    return false;
}
