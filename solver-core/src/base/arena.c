#include "base/arena.h"

#include "base/vector.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct dcop_arena_block {
    struct dcop_arena_block *previous;
    uint64_t memory[];
};

#ifdef __SANITIZE_ADDRESS__
enum { BLOCK_BYTES = 4 }; /* a block for each allocation, so that overruns are seen */
#else
enum { BLOCK_BYTES = 32 * 1024 };
#endif

static void *add_block(dcop_arena *arena, size_t bytes) {
    struct dcop_arena_block *block = calloc(1, sizeof *block + bytes);
    if (!block) {
        arena->failed = true;
        return NULL;
    }
    block->previous = arena->blocks;
    arena->blocks = block;
    return block->memory;
}

void *dcop_arena_alloc(dcop_arena *arena, size_t count, size_t size) {
    size_t bytes;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > PTRDIFF_MAX / 2) {
        arena->failed = true;
        return NULL;
    }

    /* A large allocation gets its own block, so that the rest of the shared one is not wasted. */
    if (bytes >= BLOCK_BYTES / 4) {
        return add_block(arena, bytes);
    }

    bytes = (bytes + 7) & ~(size_t)7; /* keeps the next allocation aligned */
    if (!arena->next || bytes > arena->left) {
        /* Blocks start small: most arenas hold little, and zeroing touches every page. */
        arena->block_bytes =
            DCOP_MIN(4 * arena->block_bytes + 4 * bytes + 256, (size_t)BLOCK_BYTES);
        arena->next = add_block(arena, arena->block_bytes);
        arena->left = arena->block_bytes;
        if (!arena->next) {
            return NULL;
        }
    }

    void *memory = arena->next;
    arena->next += bytes;
    arena->left -= bytes;
    return memory;
}

void *dcop_arena_copy(dcop_arena *arena, const void *items, size_t count, size_t size) {
    void *copy = dcop_arena_alloc(arena, count, size);
    return copy && count ? memcpy(copy, items, count * size) : copy;
}

char *dcop_arena_text(dcop_arena *arena, const char *text) {
    return dcop_arena_copy(arena, text, strlen(text) + 1, 1);
}

char *dcop_arena_format(dcop_arena *arena, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = dcop_arena_alloc(arena, size, 1);
    if (text) {
        va_start(arguments, format);
        vsnprintf(text, size, format, arguments);
        va_end(arguments);
    }
    return text;
}

void dcop_arena_free(dcop_arena *arena) {
    while (arena->blocks) {
        struct dcop_arena_block *previous = arena->blocks->previous;
        free(arena->blocks);
        arena->blocks = previous;
    }
    *arena = (dcop_arena){0};
}
