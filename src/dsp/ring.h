/* The latest values of a signal. Each is stored twice, so that any span is one plain array. */
#pragma once

#include <stddef.h>

#define RING_STORAGE(capacity) (2 * (capacity))

struct ring {
    float *storage;
    size_t capacity, count, next;
};

/* `storage` is the caller's, and has room for RING_STORAGE(capacity) values. */
static inline struct ring ring_over(float *storage, size_t capacity)
{
    return (struct ring){.storage = storage, .capacity = capacity};
}

static inline void ring_push(struct ring *ring, float value)
{
    ring->storage[ring->next] = ring->storage[ring->next + ring->capacity] = value;
    if (++ring->next == ring->capacity)
        ring->next = 0;
    if (ring->count < ring->capacity)
        ring->count++;
}

/* The last `count` values, oldest first; the ring must hold that many. */
static inline const float *ring_latest(const struct ring *ring, size_t count)
{
    return ring->storage + ring->next + ring->capacity - count;
}
