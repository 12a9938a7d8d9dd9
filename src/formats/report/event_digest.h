/* Any number of events in bounded room: the count of each kind, and the latest of each. */
#pragma once

#include "formats/minute_file.h"

#define DIGEST_EVENTS 40
#define DIGEST_KINDS 20

/* Starts as zeros. */
struct event_digest {
    int64_t total;
    int kind_count, event_count;
    struct event_kind_count {
        char name[FILE_EVENT_TEXT_SIZE]; /* the last is "other", if there are too many */
        int64_t total;
        int kept;
    } kinds[DIGEST_KINDS];
    struct kept_event {
        struct file_event event;
        int kind;
    } events[DIGEST_EVENTS + 1]; /* in order of time */
};

/* When full, the oldest of the commonest kind goes: a flapping sensor cannot push out a fall. */
void event_digest_add(struct event_digest *digest, const struct file_event *event);
