#include "algorithms/search/bounds.h"

#include "base/vector.h"

#include <assert.h>

/* Resets a child's bounds to those that hold in any context. */
static void forget(const dcop_agent *self, child_bounds *child) {
    for (int value = 0; value < self->variable->domain->size; value++) {
        child->lower[value] = 0;
        child->upper[value] = DCOP_FORBIDDEN;
    }
}

search_bounds dcop_bounds_open(dcop_agent *self) {
    int places = self->node->separator_size + 1;
    int size = self->variable->domain->size;
    search_bounds bounds = {.costs = dcop_own_costs(self),
                            .context = dcop_alloc(self, places, sizeof(context_entry)),
                            .own = dcop_alloc(self, size, sizeof(dcop_cost)),
                            .children =
                                dcop_alloc(self, self->node->child_count, sizeof(child_bounds)),
                            .own_is_stale = true,
                            .context_is_news = true};
    for (int place = 0; place < places; place++) {
        bounds.context[place].variable =
            place < self->node->separator_size ? self->node->separator[place] : self->id;
    }
    for (int c = 0; c < self->node->child_count; c++) {
        child_bounds *child = &bounds.children[c];
        child->lower = dcop_alloc(self, size, 2 * sizeof(dcop_cost));
        child->upper = child->lower + size;
        child->depends_on = dcop_alloc(self, places, sizeof(bool));
        forget(self, child);
    }
    return bounds;
}

bool dcop_bounds_merge(dcop_agent *self, search_bounds *bounds, const context_entry *entries,
                       int count) {
    bool agrees = true;
    for (const context_entry *entry = entries; entry < entries + count; entry++) {
        int place = entry->variable == self->id ? -1 : dcop_separator_place(self, entry->variable);
        if (place < 0) {
            continue;
        }
        context_entry *known = &bounds->context[place];
        if (entry->changes > known->changes) {
            for (int c = 0; entry->value != known->value && c < self->node->child_count; c++) {
                if (bounds->children[c].depends_on[place]) {
                    forget(self, &bounds->children[c]);
                }
            }
            bounds->own_is_stale |= entry->value != known->value;
            bounds->context_is_news = true;
            *known = *entry;
        }
        agrees &= entry->value == known->value;
    }
    return agrees;
}

int dcop_bounds_merge_child(dcop_agent *self, search_bounds *bounds, child_bounds *child,
                            const context_entry *entries, int count) {
    for (int i = 0; i < count; i++) {
        int place = dcop_separator_place(self, entries[i].variable);
        assert(place >= 0);
        child->depends_on[place] = true;
    }
    /* A child's separator ends with its parent. */
    assert(count > 0 && entries[count - 1].variable == self->id);
    return dcop_bounds_merge(self, bounds, entries, count) ? entries[count - 1].value : -1;
}

void dcop_bounds_refresh(dcop_agent *self, search_bounds *bounds) {
    if (!bounds->own_is_stale) {
        return;
    }
    for (int place = 0; place < self->node->separator_size; place++) {
        bounds->costs.values[place] = bounds->context[place].value;
    }
    dcop_own_totals(self, &bounds->costs, bounds->own);
    bounds->own_is_stale = false;
}

dcop_cost dcop_bound_at(const dcop_agent *self, const search_bounds *bounds, int value,
                        bool upper) {
    dcop_cost bound = bounds->own[value];
    for (int c = 0; c < self->node->child_count; c++) {
        const child_bounds *child = &bounds->children[c];
        bound = dcop_cost_add(bound, (upper ? child->upper : child->lower)[value]);
    }
    return bound;
}

int dcop_bounds_best_value(dcop_agent *self, const search_bounds *bounds, bool upper) {
    int best = own_entry(self, bounds)->value;
    dcop_cost least = dcop_bound_at(self, bounds, best, upper);
    for (int value = 0; value < self->variable->domain->size; value++) {
        dcop_cost bound = dcop_bound_at(self, bounds, value, upper);
        best = bound < least ? value : best;
        least = DCOP_MIN(least, bound);
    }
    dcop_charge(self, self->variable->domain->size, 0);
    return best;
}

void dcop_bounds_change_value(dcop_agent *self, search_bounds *bounds, int kind, int value) {
    context_entry *own = own_entry(self, bounds);
    own->value = value;
    own->changes++;
    for (int i = 0; i < self->variable->neighbour_count; i++) {
        int neighbour = self->variable->neighbours[i];
        if (dcop_child_number(self, neighbour) < 0 && dcop_separator_place(self, neighbour) < 0) {
            dcop_send(self, neighbour, kind, own, sizeof *own, dcop_wire_bytes(self, 0, 3));
        }
    }
}
