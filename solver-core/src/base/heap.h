/* A binary min-heap, ordered by key and then by item. Start from {0}; free `items` at the end. */
#pragma once

#include "base/vector.h"

#include <stdint.h>

typedef struct {
    int64_t key;
    int item;
} dcop_heap_entry;

typedef DCOP_VECTOR(dcop_heap_entry) dcop_heap;

bool dcop_heap_push(dcop_heap *heap, int64_t key, int item); /* false when memory runs out */
bool dcop_heap_pop(dcop_heap *heap, dcop_heap_entry *least); /* false when empty */
