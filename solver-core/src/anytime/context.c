#include "anytime/context.h"

#include "base/vector.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

local_context *dcop_context_of_view(dcop_agent *self, anytime_view view) {
    int degree = self->variable->neighbour_count;
    local_context *context = dcop_alloc(self, 1, context_size(degree + 1));
    context->count = degree + 1;
    context->score = dcop_anytime_share(self, view);

    /* The neighbours are in order, and this variable goes between the lower and the higher ones. */
    int lower = 0;
    for (int neighbour = 0; neighbour < degree; neighbour++) {
        int variable = self->variable->neighbours[neighbour];
        lower += variable < self->id;
        context->entries[variable < self->id ? neighbour : neighbour + 1] =
            (context_entry){variable, view.neighbour_values[neighbour]};
    }
    context->entries[lower] = (context_entry){self->id, view.value};
    return context;
}

local_context *dcop_context_copy(dcop_agent *self, const local_context *context) {
    size_t size = context_size(context->count);
    return memcpy(dcop_alloc(self, 1, size), context, size);
}

local_context *dcop_context_union(dcop_agent *self, const local_context *a,
                                  const local_context *b) {
    local_context *both = dcop_alloc(self, 1, context_size(a->count + b->count));
    both->score = score_plus(a->score, b->score);
    for (int i = 0, j = 0; i < a->count || j < b->count;) {
        int in_a = i < a->count ? a->entries[i].variable : INT_MAX;
        int in_b = j < b->count ? b->entries[j].variable : INT_MAX;
        both->entries[both->count++] = in_a <= in_b ? a->entries[i] : b->entries[j];
        i += in_a <= in_b;
        j += in_b <= in_a;
    }
    return both;
}

/* The number of variables to which the two give different values, counted no further than `most`.
 */
static int count_clashes(const local_context *a, const local_context *b, int most) {
    int clashes = 0;
    for (int i = 0, j = 0; i < a->count && j < b->count && clashes < most;) {
        context_entry in_a = a->entries[i];
        context_entry in_b = b->entries[j];
        clashes += in_a.variable == in_b.variable && in_a.value != in_b.value;
        i += in_a.variable <= in_b.variable;
        j += in_b.variable <= in_a.variable;
    }
    return clashes;
}

bool dcop_context_fits(const local_context *small, const local_context *large) {
    for (int i = 0; i < small->count; i++) {
        const context_entry *same = bsearch(&small->entries[i].variable, large->entries,
                                            large->count, sizeof *same, dcop_compare_ints);
        if (same && same->value != small->entries[i].value) {
            return false;
        }
    }
    return true;
}

bool dcop_store_add(dcop_agent *self, context_store *store, const local_context *context) {
    dcop_charge(self, 1, 0);
    for (int i = store->count - 1; i >= 0; i--) {
        local_context *kept = store->items[i];
        if (kept->score.cost == context->score.cost && !count_clashes(kept, context, 1)) {
            memmove(store->items + i, store->items + i + 1, (store->count - 1 - i) * sizeof kept);
            store->items[store->count - 1] = kept;
            return false;
        }
    }
    DCOP_AGENT_RESERVE(self, store->items, store->capacity, store->count + 1);
    store->items[store->count++] = dcop_context_copy(self, context);
    return true;
}

typedef struct {
    int clashes, place;
} likeness;

static int least_like_first(const void *first, const void *second) {
    const likeness *a = first;
    const likeness *b = second;
    return a->clashes != b->clashes ? b->clashes - a->clashes : a->place - b->place;
}

static void drop(dcop_agent *self, context_store *store, int place) {
    dcop_charge(self, 1, 0);
    dcop_release(self, store->items[place]);
    store->items[place] = NULL;
}

static void close_gaps(context_store *store) {
    int kept = 0;
    for (int i = 0; i < store->count; i++) {
        if (store->items[i]) {
            store->items[kept++] = store->items[i];
        }
    }
    store->count = kept;
}

void dcop_store_drop_least_like(dcop_agent *self, context_store *store,
                                const local_context *present) {
    int count = store->count - 1;
    likeness *order = dcop_alloc(self, count, sizeof *order);
    for (int i = 0; i < count; i++) {
        order[i] = (likeness){present ? count_clashes(store->items[i], present, INT_MAX) : 0, i};
    }
    qsort(order, count, sizeof *order, least_like_first);
    for (int i = 0; i < (count + 3) / 4; i++) {
        drop(self, store, order[i].place);
    }
    close_gaps(store);
    dcop_release(self, order);
}

void dcop_store_keep_below(dcop_agent *self, context_store *store, local_score bound) {
    for (int i = 0; i < store->count; i++) {
        if (!score_below(store->items[i]->score, bound)) {
            drop(self, store, i);
        }
    }
    close_gaps(store);
}
