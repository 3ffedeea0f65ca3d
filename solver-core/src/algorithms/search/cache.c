#include "algorithms/search/cache.h"

#include "base/random.h"
#include "base/vector.h"

#include <string.h>

typedef struct cache_entry {
    cached_cost result;
    int older, newer, next; /* `next` is in its bucket */
} cache_entry;

static int *context_of(const context_cache *cache, int entry) {
    return cache->contexts + (size_t)entry * cache->width;
}

/* The link that leads to the context's entry, or that would. */
static int *link_to(const context_cache *cache, const int *context) {
    size_t size = cache->width * sizeof *context;
    int *link = &cache->buckets[dcop_hash_bytes(0, context, size) % (size_t)cache->room];
    while (*link && memcmp(context_of(cache, *link), context, size) != 0) {
        link = &cache->entries[*link].next;
    }
    return link;
}

/* The entries form a ring by age, in which entry 0 stands between the newest and the oldest. */
static void make_newest(context_cache *cache, int entry, bool is_in_ring) {
    cache_entry *entries = cache->entries;
    if (is_in_ring) {
        entries[entries[entry].older].newer = entries[entry].newer;
        entries[entries[entry].newer].older = entries[entry].older;
    }
    entries[entry].older = entries[0].older;
    entries[entry].newer = 0;
    entries[entries[0].older].newer = entry;
    entries[0].older = entry;
}

const cached_cost *dcop_cache_find(context_cache *cache, const int *context) {
    int entry = cache->count ? *link_to(cache, context) : 0;
    if (entry) {
        make_newest(cache, entry, true);
    }
    return entry ? &cache->entries[entry].result : NULL;
}

static void grow(dcop_agent *self, context_cache *cache) {
    cache->room = (int)DCOP_MIN(2 * (int64_t)cache->room + 16, cache->capacity);
    cache->entries =
        dcop_resize(self, cache->entries, (size_t)cache->room + 1, sizeof(cache_entry));
    cache->contexts =
        dcop_resize(self, cache->contexts, (size_t)cache->room + 1, cache->width * sizeof(int));

    dcop_release(self, cache->buckets);
    cache->buckets = dcop_alloc(self, cache->room, sizeof(int));
    for (int entry = 1; entry <= cache->count; entry++) {
        cache->entries[entry].next = 0;
        *link_to(cache, context_of(cache, entry)) = entry;
    }
}

/* Takes the oldest entry out of its bucket, and gives it for reuse. */
static int evict_oldest(context_cache *cache) {
    int oldest = cache->entries[0].newer;
    *link_to(cache, context_of(cache, oldest)) = cache->entries[oldest].next;
    return oldest;
}

void dcop_cache_put(dcop_agent *self, context_cache *cache, const int *context,
                    cached_cost result) {
    if (cache->capacity == 0) {
        return;
    }
    if (cache->count == cache->room && cache->room < cache->capacity) {
        grow(self, cache);
    }

    int entry = *link_to(cache, context);
    bool is_full = cache->count == cache->capacity;
    bool is_in_ring = entry || is_full;
    if (!entry) {
        entry = is_full ? evict_oldest(cache) : ++cache->count;
        dcop_count(self, is_full ? "cache_evictions" : "cache_entries", 1);
        memcpy(context_of(cache, entry), context, cache->width * sizeof *context);
        cache->entries[entry].next = 0;
        *link_to(cache, context) = entry;
    }
    cache->entries[entry].result = result;
    make_newest(cache, entry, is_in_ring);
}
