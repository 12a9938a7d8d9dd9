#include "mqtt/outbox.h"

#include <assert.h>
#include <stdlib.h>

void outbox_add(struct outbox *outbox, struct outbox_row row)
{
    assert(outbox->count < OUTBOX_ROWS);
    outbox->rows[outbox->count++] = row;
}

void outbox_clear(struct outbox *outbox)
{
    for (size_t i = 0; i < outbox->count; i++)
        free(outbox->rows[i].payload);
    *outbox = (struct outbox){0};
}

const struct outbox_row *outbox_next(struct outbox *outbox)
{
    if (outbox->refused || outbox->published == outbox->count ||
        outbox->published - outbox->answered == OUTBOX_MAX_UNANSWERED)
        return NULL;
    return &outbox->rows[outbox->published++];
}

void outbox_answer(struct outbox *outbox, int64_t id, bool accepted)
{
    for (size_t i = 0; i < outbox->published; i++) {
        if (outbox->rows[i].id == id) {
            outbox->rows[i].accepted = accepted;
            outbox->refused |= !accepted;
            outbox->answered++;
        }
    }
}

bool outbox_is_over(const struct outbox *outbox)
{
    return outbox->answered == (outbox->refused ? outbox->published : outbox->count);
}

size_t outbox_accepted_count(const struct outbox *outbox)
{
    size_t count = 0;

    while (count < outbox->count && outbox->rows[count].accepted)
        count++;
    return count;
}
