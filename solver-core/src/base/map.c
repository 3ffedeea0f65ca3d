#include "base/map.h"

#include <assert.h>
#include <stdbool.h>
#include <stdlib.h>

struct dcop_map_slot {
    uint64_t stamp; /* the key plus one, so that zeroed memory is empty */
    int64_t value;
};

/* Multiplying mixes the top bits best, so those choose the slot. The capacity is a power of two. */
static size_t first_place(const dcop_map *map, uint64_t stamp) {
    uint64_t mixed = (stamp ^ stamp >> 29) * UINT64_C(0x9e3779b97f4a7c15);
    return mixed >> (64 - __builtin_ctzll(map->capacity));
}

/* The key's slot, or the empty one where it would go. The table is never full, so this ends. */
static struct dcop_map_slot *slot_for(const dcop_map *map, uint64_t stamp) {
    for (size_t i = first_place(map, stamp);; i++) {
        struct dcop_map_slot *slot = &map->slots[i & (map->capacity - 1)];
        if (slot->stamp == stamp || slot->stamp == 0) {
            return slot;
        }
    }
}

static bool grow(dcop_map *map) {
    dcop_map larger = {.count = map->count, .capacity = map->capacity ? map->capacity * 2 : 16};
    larger.slots = calloc(larger.capacity, sizeof *larger.slots);
    if (!larger.slots) {
        return false;
    }
    for (size_t i = 0; i < map->capacity; i++) {
        if (map->slots[i].stamp) {
            *slot_for(&larger, map->slots[i].stamp) = map->slots[i];
        }
    }
    free(map->slots);
    *map = larger;
    return true;
}

int64_t *dcop_map_find(const dcop_map *map, uint64_t key) {
    struct dcop_map_slot *slot = map->capacity ? slot_for(map, key + 1) : NULL;
    return slot && slot->stamp ? &slot->value : NULL;
}

int64_t *dcop_map_entry(dcop_map *map, uint64_t key) {
    assert(key != UINT64_MAX); /* its stamp would mark the slot as empty */
    if (map->count * 3 >= map->capacity * 2 && !grow(map)) {
        return NULL;
    }
    struct dcop_map_slot *slot = slot_for(map, key + 1);
    map->count += slot->stamp == 0;
    slot->stamp = key + 1;
    return &slot->value;
}

void dcop_map_free(dcop_map *map) {
    free(map->slots);
    *map = (dcop_map){0};
}
