#include "base/vector.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

bool dcop_vector_grow(void *items_address, size_t *capacity, size_t wanted, size_t item_size) {
    size_t larger = DCOP_MAX(wanted, *capacity + *capacity / 2 + 8);
    if (larger > PTRDIFF_MAX / item_size) {
        return false;
    }

    /* The pointer is copied as bytes, since C does not allow a `T **` to be used as `void **`. */
    void *items;
    memcpy(&items, items_address, sizeof items);
    items = realloc(items, larger * item_size);
    if (!items) {
        return false;
    }
    memcpy(items_address, &items, sizeof items);
    *capacity = larger;
    return true;
}

int dcop_compare_ints(const void *a, const void *b) {
    int left = *(const int *)a;
    int right = *(const int *)b;
    return (left > right) - (left < right);
}
