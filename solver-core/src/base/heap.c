#include "base/heap.h"

static bool before(dcop_heap_entry a, dcop_heap_entry b) {
    return a.key < b.key || (a.key == b.key && a.item < b.item);
}

bool dcop_heap_push(dcop_heap *heap, int64_t key, int item) {
    dcop_heap_entry entry = {key, item};
    if (!DCOP_PUSH(heap, entry)) {
        return false;
    }

    /* Parents move down into the hole at the end, until it is where the entry belongs. */
    size_t hole = heap->count - 1;
    for (; hole > 0 && before(entry, heap->items[(hole - 1) / 2]); hole = (hole - 1) / 2) {
        heap->items[hole] = heap->items[(hole - 1) / 2];
    }
    heap->items[hole] = entry;
    return true;
}

bool dcop_heap_pop(dcop_heap *heap, dcop_heap_entry *least) {
    if (heap->count == 0) {
        return false;
    }
    *least = heap->items[0];

    /* The lesser child moves up into the hole at the top, until the last entry fits there. */
    dcop_heap_entry last = heap->items[--heap->count];
    size_t hole = 0;
    for (size_t child = 1; child < heap->count; child = 2 * hole + 1) {
        if (child + 1 < heap->count && before(heap->items[child + 1], heap->items[child])) {
            child++;
        }
        if (!before(heap->items[child], last)) {
            break;
        }
        heap->items[hole] = heap->items[child];
        hole = child;
    }
    heap->items[hole] = last;
    return true;
}
