/* A hash table from 64-bit keys (any but UINT64_MAX) to integers. Start from {0}. */
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef struct {
    struct dcop_map_slot *slots;
    size_t count, capacity;
} dcop_map;

/* These make one key of two numbers that are not negative. */
static inline uint64_t dcop_pair(int first, int second) {
    return (uint64_t)first << 32 | (uint32_t)second;
}

static inline uint64_t dcop_unordered_pair(int a, int b) {
    return a < b ? dcop_pair(a, b) : dcop_pair(b, a);
}

/* The key's value, or NULL. Pointers last until a key is added. */
int64_t *dcop_map_find(const dcop_map *map, uint64_t key);
/* The same, but adds a missing key with the value 0. NULL when memory runs out. */
int64_t *dcop_map_entry(dcop_map *map, uint64_t key);
void dcop_map_free(dcop_map *map);
