/* NCBB's results by context. When it is full, the least recently used goes. It takes memory only as
 * it fills. Start from {.width, .capacity}. */
#pragma once

#include "dcop/agent.h"

typedef struct {
    dcop_cost cost;
    bool exact; /* else a search was cut off, and this is only a lower bound */
} cached_cost;

typedef struct {
    int width;                   /* the values in a context */
    int capacity;                /* the most entries that it may ever hold */
    int count, room;             /* the entries in use, and those that it has memory for */
    struct cache_entry *entries; /* from 1; entry 0 closes the ring of ages */
    int *contexts, *buckets;
} context_cache;

/* NULL if it is absent. The pointer lasts until the next call. */
const cached_cost *dcop_cache_find(context_cache *cache, const int *context);
void dcop_cache_put(dcop_agent *self, context_cache *cache, const int *context, cached_cost result);
