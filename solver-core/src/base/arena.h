/* Memory that is freed all at once. Start from {0}. Each function gives NULL when memory runs out,
 * and sets `failed`, so that a run of allocations needs one check. */
#pragma once

#include "dcop/error.h"

#include <stddef.h>

typedef struct {
    struct dcop_arena_block *blocks; /* the newest, which points to the one before */
    char *next;                      /* the free part of the block that small allocations share */
    size_t left, block_bytes; /* the bytes from `next` on, and the size of the shared block */
    bool failed;
} dcop_arena;

/* Zeroed, aligned to 8 bytes, and not NULL for a count of 0. */
void *dcop_arena_alloc(dcop_arena *arena, size_t count, size_t size);
#define DCOP_NEW(arena, type, count)                                                               \
    ((type *)dcop_arena_alloc(arena, (size_t)(count), sizeof(type)))

void *dcop_arena_copy(dcop_arena *arena, const void *items, size_t count, size_t size);
char *dcop_arena_text(dcop_arena *arena, const char *text);
char *dcop_arena_format(dcop_arena *arena, const char *format, ...) DCOP_PRINTF(2, 3);
void dcop_arena_free(dcop_arena *arena);
