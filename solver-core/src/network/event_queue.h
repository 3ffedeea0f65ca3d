/* Events in order of time, and in order of pushing where times are equal. Start from {0}.
 * It is a radix heap: it needs times that never go back, and in return touches memory in sequence.
 */
#pragma once

#include "base/vector.h"
#include "network/network.h"

typedef struct {
    dcop_time time;
    uint64_t token : 62;
    uint64_t event : 2; /* a dcop_event */
} dcop_queued_event;

enum { DCOP_QUEUE_DIGIT_BITS = 6, DCOP_QUEUE_LEVELS = 11 };

/* An event is at the level of the highest digit in which its time differs from `now`, in the
 * bucket for that digit. */
typedef struct {
    dcop_time now; /* the time of the last event popped */
    size_t popped; /* how many events have left the bucket that holds `now` */
    uint32_t occupied_levels;
    uint64_t occupied[DCOP_QUEUE_LEVELS];
    struct dcop_event_bucket {
        dcop_queued_event *items;
        size_t count, capacity;
        dcop_time earliest;
    } buckets[DCOP_QUEUE_LEVELS][1 << DCOP_QUEUE_DIGIT_BITS];
} dcop_event_queue;

/* `time` is at least `now`. */
bool dcop_event_queue_push(dcop_event_queue *queue, dcop_time time, dcop_event event,
                           uint64_t token, dcop_error *error);
/* The time of the next event, or -1 if there is none. */
static inline dcop_time dcop_event_queue_next(const dcop_event_queue *queue) {
    if (!queue->occupied_levels) {
        return -1;
    }
    int level = __builtin_ctz(queue->occupied_levels);
    return queue->buckets[level][__builtin_ctzll(queue->occupied[level])].earliest;
}

/* The queue must not be empty. It fails only when memory runs out. */
bool dcop_event_queue_pop(dcop_event_queue *queue, dcop_queued_event *next, dcop_error *error);
/* The tokens of up to `most` of the soonest events, roughly in order. Gives how many. */
int dcop_event_queue_peek(const dcop_event_queue *queue, uint64_t *tokens, int most);
void dcop_event_queue_free(dcop_event_queue *queue);
