/* Records of one type that come and go by the million. They are known by numbers from 1, so that 0
 * can mean none, and may move when one is taken. A record's first member is an int, which links the
 * free ones. Start from {0}, and free `items` at the end. */
#pragma once

#include "base/vector.h"

#include <assert.h>
#include <limits.h>

typedef struct {
    char *items;
    size_t count, capacity;
    int first_free, in_use;
} dcop_pool;

static inline void *dcop_pool_at(const dcop_pool *pool, int number, size_t size) {
    return pool->items + (size_t)(number - 1) * size;
}

/* Gives 0 when memory runs out. */
static inline int dcop_pool_take(dcop_pool *pool, size_t size) {
    int number = pool->first_free;
    if (number) {
        pool->first_free = *(int *)dcop_pool_at(pool, number, size);
    } else if (pool->count < pool->capacity ||
               (pool->count < INT_MAX / 2 &&
                dcop_vector_grow(&pool->items, &pool->capacity, pool->count + 1, size))) {
        number = (int)++pool->count;
    }
    pool->in_use += number != 0;
    return number;
}

static inline void dcop_pool_give(dcop_pool *pool, int number, size_t size) {
    assert(number > 0 && (size_t)number <= pool->count && pool->in_use > 0);
    *(int *)dcop_pool_at(pool, number, size) = pool->first_free;
    pool->first_free = number;
    pool->in_use--;
}
