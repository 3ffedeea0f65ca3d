#include "runtime/memory.h"

#include <stdalign.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

typedef struct dcop_memory_block {
    struct dcop_memory_block *previous, *next;
    size_t size;
    alignas(16) unsigned char bytes[];
} block;

/* From here on, blocks are mapped as huge pages: small pages' faults cost more than a join. */
#ifdef __SANITIZE_ADDRESS__
#define MAPPED_BYTES SIZE_MAX
#else
#define MAPPED_BYTES ((size_t)2 << 20)
#endif

static block *block_of(const void *bytes) {
    return (block *)((const char *)bytes - offsetof(block, bytes));
}

static block *allocate(size_t size) {
    if (size < MAPPED_BYTES) {
        return calloc(1, sizeof(block) + size);
    }
    void *mapped = mmap(NULL, sizeof(block) + size, PROT_READ | PROT_WRITE,
                        MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapped == MAP_FAILED) { /* NOLINT(performance-no-int-to-ptr): the system's own constant */
        return NULL;
    }
    madvise(mapped, sizeof(block) + size, MADV_HUGEPAGE);
    return mapped;
}

static void deallocate(block *unused) {
    if (unused->size < MAPPED_BYTES) {
        free(unused);
    } else {
        munmap(unused, sizeof(block) + unused->size);
    }
}

void *dcop_memory_take(dcop_memory *memory, size_t count, size_t size) {
    double wanted = (double)count * (double)size + sizeof(block);
    if (wanted > 0x1p52 || (memory->limit > 0 && memory->used + wanted > memory->limit)) {
        return NULL;
    }
    block *taken = allocate(count * size);
    if (!taken) {
        return NULL;
    }
    taken->size = count * size;
    taken->next = memory->blocks;
    if (taken->next) {
        taken->next->previous = taken;
    }
    memory->blocks = taken;
    memory->used += wanted;
    memory->peak = memory->used > memory->peak ? memory->used : memory->peak;
    return taken->bytes;
}

size_t dcop_memory_size(const void *bytes) {
    return bytes ? block_of(bytes)->size : 0;
}

void dcop_memory_return(dcop_memory *memory, void *bytes) {
    if (!bytes) {
        return;
    }
    block *returned = block_of(bytes);
    *(returned->previous ? &returned->previous->next : &memory->blocks) = returned->next;
    if (returned->next) {
        returned->next->previous = returned->previous;
    }
    memory->used -= (double)(returned->size + sizeof(block));
    deallocate(returned);
}

void dcop_memory_free(dcop_memory *memory) {
    while (memory->blocks) {
        block *next = memory->blocks->next;
        deallocate(memory->blocks);
        memory->blocks = next;
    }
}
