/* A batch of the backlog on its way to the broker, and what became of each row. No I/O. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define OUTBOX_ROWS 128
/* Under Mosquitto's 20 messages in flight, so that live ones never queue behind the backlog. */
#define OUTBOX_MAX_UNANSWERED 12

struct outbox_row {
    int64_t id; /* rising */
    int64_t unix_s;
    int64_t event_number; /* if it is an event that is still in memory; else -1 */
    char *payload;
    bool accepted;
};

/* Starts as zeros. */
struct outbox {
    size_t count, published, answered;
    bool refused;
    struct outbox_row rows[OUTBOX_ROWS];
};

/* Takes over the payload. There must be room. */
void outbox_add(struct outbox *outbox, struct outbox_row row);
void outbox_clear(struct outbox *outbox);

/* The row to publish now, or NULL: all are out, too many await an answer, or one was refused. */
const struct outbox_row *outbox_next(struct outbox *outbox);
void outbox_answer(struct outbox *outbox, int64_t id, bool accepted);
/* Nothing more will be published or answered. */
bool outbox_is_over(const struct outbox *outbox);
/* How many were accepted along with all before them. */
size_t outbox_accepted_count(const struct outbox *outbox);
