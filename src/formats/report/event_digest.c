#include "formats/report/event_digest.h"

#include <stdio.h>
#include <string.h>

static int kind_of(struct event_digest *digest, const char *name)
{
    for (int kind = 0; kind < digest->kind_count; kind++)
        if (strcmp(digest->kinds[kind].name, name) == 0)
            return kind;
    if (digest->kind_count < DIGEST_KINDS) {
        struct event_kind_count *added = &digest->kinds[digest->kind_count++];

        snprintf(added->name, sizeof added->name, "%s",
                 digest->kind_count < DIGEST_KINDS ? name : "other");
    }
    return digest->kind_count - 1;
}

static void drop_one(struct event_digest *digest)
{
    int commonest = 0, at = 0;

    for (int kind = 1; kind < digest->kind_count; kind++)
        if (digest->kinds[kind].kept > digest->kinds[commonest].kept)
            commonest = kind;
    while (digest->events[at].kind != commonest)
        at++;
    digest->kinds[commonest].kept--;
    digest->event_count--;
    memmove(&digest->events[at], &digest->events[at + 1],
            (size_t)(digest->event_count - at) * sizeof *digest->events);
}

void event_digest_add(struct event_digest *digest, const struct file_event *event)
{
    int kind = kind_of(digest, event->kind), at = digest->event_count++;

    for (; at > 0 && digest->events[at - 1].event.unix_s > event->unix_s; at--)
        digest->events[at] = digest->events[at - 1];
    digest->events[at] = (struct kept_event){*event, kind};
    digest->total++;
    digest->kinds[kind].total++;
    digest->kinds[kind].kept++;
    if (digest->event_count > DIGEST_EVENTS)
        drop_one(digest);
}
