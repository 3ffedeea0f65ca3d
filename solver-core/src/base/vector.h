/* Growable arrays. Start from {0}, and free `items` at the end. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#define DCOP_COUNT(array) (sizeof(array) / sizeof *(array))
#define DCOP_MIN(a, b) ((a) < (b) ? (a) : (b))
#define DCOP_MAX(a, b) ((a) > (b) ? (a) : (b))

#define DCOP_VECTOR(type)                                                                          \
    struct {                                                                                       \
        type *items; /* NOLINT(bugprone-macro-parentheses): a type */                              \
        size_t count, capacity;                                                                    \
    }

/* Both are false when memory runs out, and then leave the vector as it was. */
#define DCOP_RESERVE(vector, wanted)                                                               \
    ((wanted) <= (vector)->capacity ||                                                             \
     dcop_vector_grow(&(vector)->items, &(vector)->capacity, wanted, sizeof((vector)->items[0])))
#define DCOP_PUSH(vector, ...)                                                                     \
    (DCOP_RESERVE(vector, (vector)->count + 1) &&                                                  \
     ((vector)->items[(vector)->count] = (__VA_ARGS__), (vector)->count++, true))

/* The same for an array in an agent's memory (dcop/agent.h), which cannot fail. New items are 0. */
#define DCOP_AGENT_RESERVE(self, items, capacity, wanted)                                          \
    if ((wanted) > (capacity)) {                                                                   \
        (capacity) = 2 * (wanted) + 2;                                                             \
        (items) = dcop_resize(self, items, capacity, sizeof *(items));                             \
    }
/* For the macros above. `items_address` is the address of a pointer to items of any type. */
bool dcop_vector_grow(void *items_address, size_t *capacity, size_t wanted, size_t item_size);

/* For qsort and bsearch. */
int dcop_compare_ints(const void *a, const void *b);
