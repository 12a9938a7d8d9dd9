#include "unit/scratch.h"

#include <check.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

const char *scratch_bytes(const void *bytes, size_t size)
{
    static char path[64];
    int fd = memfd_create("scratch", 0);

    ck_assert_int_ge(fd, 0);
    ck_assert_int_eq(write(fd, bytes, size), size);
    snprintf(path, sizeof path, "/proc/self/fd/%d", fd);
    return path;
}

const char *scratch_file(const char *text)
{
    return scratch_bytes(text, strlen(text));
}
