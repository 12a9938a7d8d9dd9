/*
 * How `vitalsctl status` reaches the daemon of a database: an abstract Unix socket named for its
 * path. That writes nothing to disk, and leaves nothing behind a daemon that was killed.
 */
#pragma once

#include <stddef.h>

#include "base/error.h"

#define STATUS_ANSWER_SIZE 32768

enum status_reach {
    STATUS_ANSWERED,
    STATUS_NOBODY_THERE,
    STATUS_NO_ANSWER,
    STATUS_FAILED, /* only this sets the error */
};

/* Returns a descriptor that is readable when someone asks, or -1. */
int status_socket_listen(const char *database_path, struct error *error);
/* Never blocks. Only root and the daemon's own user are told: this is health data. */
void status_socket_answer(int listener, const char *text);

/* Waits a few seconds at most. */
enum status_reach status_socket_ask(const char *database_path, char answer[STATUS_ANSWER_SIZE],
                                    struct error *error);
