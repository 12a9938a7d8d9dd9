/* Preloaded, it lets a test set the clock and break the disk, through a file that both map. */
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/timex.h>
#include <time.h>
#include <unistd.h>

#define UNSYNCHRONISED_ERROR_US 16000000
#define HANG_TURN_US 10000

/* As in fake_system.py. */
struct controls {
    int64_t clock_offset_s, is_synchronised, disk_is_full, disk_hangs, syncs;
    int64_t database_errno, log_errno; /* with which making that file fails */
};

static volatile struct controls *controls;

__attribute__((constructor)) static void map_controls(void)
{
    const char *path = getenv("FAKE_SYSTEM");
    int fd = path ? open(path, O_RDWR | O_CLOEXEC) : -1;
    void *mapped = mmap(NULL, sizeof *controls, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);

    if (mapped == MAP_FAILED)
        abort();
    controls = mapped;
    close(fd);
}

int clock_gettime(clockid_t clock, struct timespec *now)
{
    int result = (int)syscall(SYS_clock_gettime, clock, now);

    if (clock == CLOCK_REALTIME && controls)
        now->tv_sec += controls->clock_offset_s;
    return result;
}

int adjtimex(struct timex *state)
{
    state->maxerror = controls->is_synchronised ? 0 : UNSYNCHRONISED_ERROR_US;
    return controls->is_synchronised ? TIME_OK : TIME_ERROR;
}

int open64(const char *path, int flags, ...)
{
    const char *suffix = strrchr(path, '.');
    va_list arguments;

    va_start(arguments, flags);
    mode_t mode = flags & O_CREAT ? va_arg(arguments, mode_t) : 0;

    va_end(arguments);
    if (suffix && (flags & O_CREAT)) {
        errno = strcmp(suffix, ".db") == 0       ? (int)controls->database_errno
                : strcmp(suffix, ".db-wal") == 0 ? (int)controls->log_errno
                                                 : 0;
        if (errno)
            return -1;
    }
    return openat(AT_FDCWD, path, flags, mode);
}

ssize_t pwrite64(int fd, const void *bytes, size_t size, off64_t offset)
{
    if (!controls->disk_is_full)
        return syscall(SYS_pwrite64, fd, bytes, size, offset);
    errno = ENOSPC;
    return -1;
}

int fsync(int fd)
{
    while (controls->disk_hangs)
        usleep(HANG_TURN_US);
    controls->syncs++;
    return (int)syscall(SYS_fsync, fd);
}

int fdatasync(int fd)
{
    return fsync(fd);
}
