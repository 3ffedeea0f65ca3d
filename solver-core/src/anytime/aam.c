#include "anytime/aam.h"

#include "anytime/context.h"
#include "base/vector.h"

#include <stdlib.h>

typedef struct {
    const spanning_node *node;
    context_store *stores; /* the own views, then each child's contexts */
    local_context *present;
    local_score best;
    int best_number;
} aam_state;

/* The search for all that a new context can be joined with. */
typedef struct {
    aam_state *aam;
    const context_store *origin;
    int64_t comparisons_left;
    local_context *found; /* at the root: the best, if it is a new best */
} join;

static aam_state *state_of(dcop_agent *self) {
    void **state = &dcop_anytime_of(self)->states[self->id];
    if (!*state) {
        aam_state *aam = *state = dcop_alloc(self, 1, sizeof *aam);
        aam->node = dcop_anytime_node(self);
        aam->stores = dcop_alloc(self, aam->node->child_count + 1, sizeof *aam->stores);
        aam->best = WORST_SCORE;
    }
    return *state;
}

static int64_t wire_bytes(const dcop_agent *self, const local_context *context) {
    return dcop_wire_bytes(self, 1, 2 + 2 * (int64_t)context->count);
}

static void adopt(dcop_agent *self, aam_state *aam, const local_context *best) {
    const context_entry *own =
        bsearch(&self->id, best->entries, best->count, sizeof *own, dcop_compare_ints);
    aam->best = best->score;
    aam->best_number = best->number;
    for (int i = 0; i <= aam->node->child_count; i++) {
        dcop_store_keep_below(self, &aam->stores[i], best->score);
    }
    dcop_anytime_adopt(self, best->number, own->value, best, context_size(best->count),
                       wire_bytes(self, best));
}

/* A context now covers the whole subtree. The root keeps it, and any other variable sends it up. */
static void complete(dcop_agent *self, join *search, const local_context *whole) {
    aam_state *aam = search->aam;
    if (aam->node->parent < 0) {
        dcop_release(self, search->found);
        search->found = dcop_context_copy(self, whole);
        aam->best = whole->score;
        return;
    }
    dcop_anytime_send_up(self, whole, context_size(whole->count), wire_bytes(self, whole));
    if (dcop_anytime_of(self)->context_limit) {
        search->comparisons_left = 0;
    }
}

/* Joins `part` with a context of each store from `level` on, newest first. */
static void extend(dcop_agent *self, join *search, int level, const local_context *part) {
    aam_state *aam = search->aam;
    if (&aam->stores[level] == search->origin) {
        level++; /* the new context already stands for its own store */
    }
    if (level > aam->node->child_count) {
        complete(self, search, part);
        return;
    }
    const context_store *store = &aam->stores[level];
    for (int i = store->count - 1; i >= 0 && search->comparisons_left > 0; i--) {
        const local_context *other = store->items[i];
        search->comparisons_left--;
        if (score_below(score_plus(part->score, other->score), aam->best) &&
            !dcop_context_clashes(part, other, 1)) {
            local_context *larger = dcop_context_union(self, part, other);
            dcop_charge(self, 1, 0);
            extend(self, search, level + 1, larger);
            dcop_release(self, larger);
        }
    }
}

/* Stores a context, unless it cannot lead to a new best, and joins it with the others. */
static void take(dcop_agent *self, aam_state *aam, context_store *store,
                 const local_context *context) {
    int64_t limit = dcop_anytime_of(self)->context_limit;
    if (!score_below(context->score, aam->best)) {
        return;
    }
    bool is_new = dcop_store_add(self, store, context);
    if (!limit && !is_new) {
        return;
    }
    if (limit && store->count > limit) {
        dcop_store_drop_least_like(self, store, aam->present);
    }

    join search = {.aam = aam,
                   .origin = store,
                   .comparisons_left =
                       limit ? limit * (limit + aam->node->child_count) : INT64_MAX};
    extend(self, &search, 0, context);
    if (search.found) {
        search.found->number = aam->best_number + 1;
        adopt(self, aam, search.found);
        dcop_release(self, search.found);
    }
}

void dcop_aam_show(dcop_agent *self, anytime_view view) {
    aam_state *aam = state_of(self);
    dcop_release(self, aam->present);
    aam->present = dcop_context_of_view(self, view);
    take(self, aam, aam->stores, aam->present);
}

void dcop_aam_message(dcop_agent *self, const dcop_message *message) {
    aam_state *aam = state_of(self);
    const local_context *context = message->data;
    if (message->kind == ANYTIME_UP) {
        const int *child = bsearch(&message->from, aam->node->children, aam->node->child_count,
                                   sizeof *child, dcop_compare_ints);
        take(self, aam, &aam->stores[1 + (child - aam->node->children)], context);
    } else if (context->number > aam->best_number) {
        adopt(self, aam, context);
    }
}
