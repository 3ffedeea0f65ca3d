#include "base/names.h"

#include "base/random.h"

#include <stdlib.h>
#include <string.h>

struct dcop_name_slot {
    const char *name;
    uint32_t hash;
    int number;
};

/* The name's slot, or the empty one where it would go. The capacity is a power of two, and the
 * table is never full. */
static struct dcop_name_slot *slot_for(const dcop_names *names, const char *name, uint32_t hash) {
    for (size_t i = hash;; i++) {
        struct dcop_name_slot *slot = &names->slots[i & (names->capacity - 1)];
        if (!slot->name || (slot->hash == hash && strcmp(slot->name, name) == 0)) {
            return slot;
        }
    }
}

static bool grow(dcop_names *names) {
    dcop_names larger = {.count = names->count,
                         .capacity = names->capacity ? names->capacity * 2 : 16};
    larger.slots = calloc(larger.capacity, sizeof *larger.slots);
    if (!larger.slots) {
        return false;
    }
    for (size_t i = 0; i < names->capacity; i++) {
        struct dcop_name_slot slot = names->slots[i];
        if (slot.name) {
            *slot_for(&larger, slot.name, slot.hash) = slot;
        }
    }
    free(names->slots);
    *names = larger;
    return true;
}

int dcop_names_find(const dcop_names *names, const char *name) {
    if (names->count == 0) {
        return -1;
    }
    const struct dcop_name_slot *slot = slot_for(names, name, (uint32_t)dcop_hash_text(0, name));
    return slot->name ? slot->number : -1;
}

bool dcop_names_put(dcop_names *names, const char *name, int number) {
    if (names->count * 2 >= names->capacity && !grow(names)) {
        return false;
    }
    uint32_t hash = (uint32_t)dcop_hash_text(0, name);
    struct dcop_name_slot *slot = slot_for(names, name, hash);
    names->count += !slot->name;
    *slot = (struct dcop_name_slot){name, hash, number};
    return true;
}

void dcop_names_free(dcop_names *names) {
    free(names->slots);
    *names = (dcop_names){0};
}
