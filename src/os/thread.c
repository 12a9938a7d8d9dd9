#include "os/thread.h"

#include <math.h>
#include <signal.h>
#include <string.h>
#include <time.h>

bool thread_start(pthread_t *thread, const char *name, void *(*run)(void *), void *argument,
                  struct error *error)
{
    static const int faults[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL};
    sigset_t blocked, before;

    sigfillset(&blocked);
    for (size_t i = 0; i < COUNT_OF(faults); i++)
        sigdelset(&blocked, faults[i]);
    pthread_sigmask(SIG_BLOCK, &blocked, &before);
    int code = pthread_create(thread, NULL, run, argument);

    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (code != 0)
        return error_set(error, "cannot start the %s thread: %s", name, strerror(code));
    pthread_setname_np(*thread, name);
    return true;
}

bool thread_wait_until(pthread_cond_t *condition, pthread_mutex_t *lock, double until_s)
{
    if (isinf(until_s))
        return pthread_cond_wait(condition, lock) == 0;
    struct timespec until = {.tv_sec = (time_t)until_s, .tv_nsec = (long)(fmod(until_s, 1) * 1e9)};

    return pthread_cond_clockwait(condition, lock, CLOCK_MONOTONIC, &until) == 0;
}
