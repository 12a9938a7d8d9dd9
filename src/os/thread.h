#pragma once

#include <pthread.h>
#include <stdbool.h>

#include "base/error.h"

/* Starts a thread that leaves signals to the main one. Its name has at most 15 characters. */
bool thread_start(pthread_t *thread, const char *name, void *(*run)(void *), void *argument,
                  struct error *error);
/* Waits until `until_s` of monotonic_now_s(), which may be INFINITY. False once that has passed. */
bool thread_wait_until(pthread_cond_t *condition, pthread_mutex_t *lock, double until_s);
