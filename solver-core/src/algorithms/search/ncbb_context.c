/* Context discovery. Ties go up the tree until they reach their ancestor, which so learns who in
 * each child's subtree must hear its value, and what that subtree's cost depends on. */
#include "algorithms/search/ncbb_state.h"

#include <math.h>
#include <string.h>

static void hear_child(dcop_agent *self, ncbb_child *child, const dcop_message *message) {
    int places = self->node->separator_size + 1;
    bool *in_context = dcop_alloc(self, places, sizeof *in_context);
    child->tie_count = (int)(message->size / sizeof(ncbb_tie));
    child->ties = memcpy(dcop_alloc(self, 1, message->size), message->data, message->size);
    child->listeners = dcop_alloc(self, child->tie_count, sizeof(int));
    child->context = dcop_alloc(self, places, sizeof(int));
    child->tried = dcop_alloc(self, self->variable->domain->size, sizeof(bool));
    child->results = dcop_alloc(self, self->variable->domain->size, sizeof(dcop_cost));

    for (const ncbb_tie *tie = child->ties; tie < child->ties + child->tie_count; tie++) {
        in_context[dcop_separator_place(self, tie->ancestor)] = true;
        if (tie->ancestor == self->id) {
            child->listeners[child->listener_count++] = tie->descendant;
        }
    }
    for (int place = 0; place < places; place++) {
        if (in_context[place]) {
            child->context[child->context_size++] = place;
        }
    }
    dcop_release(self, in_context);
}

static int list_own_ties(const dcop_agent *self, const ncbb_state *state, ncbb_tie *ties) {
    int count = 0;
    const own_costs *costs = &state->eager.costs;
    for (int place = 0; place < self->node->separator_size; place++) {
        ncbb_tie tie = {self->node->separator[place], 0, self->id};
        for (const own_constraint *own = costs->items; own < costs->items + costs->count; own++) {
            for (int axis = 0; axis < own->constraint->arity; axis++) {
                tie.ancestor_size = own->places[axis] == place ? own->constraint->table->sizes[axis]
                                                               : tie.ancestor_size;
            }
        }
        if (tie.ancestor_size) {
            ties[count++] = tie;
        }
    }
    return count;
}

/* The cache may hold its share of all the contexts that the separator's domains allow. */
static void size_cache(dcop_agent *self, ncbb_state *state, const ncbb_tie *ties, int count) {
    bool *counted = dcop_alloc(self, self->node->separator_size, sizeof *counted);
    double contexts = 1;
    for (int i = 0; i < count; i++) {
        int place = dcop_separator_place(self, ties[i].ancestor);
        contexts = fmin(contexts * (counted[place] ? 1 : ties[i].ancestor_size), 1e300);
        counted[place] = true;
    }
    const ncbb_settings *settings = self->shared;
    double capacity = floor(settings->cache_factor * contexts + 1e-9);
    state->cache = (context_cache){.width = self->node->separator_size,
                                   .capacity = (int)fmin(capacity, INT32_MAX / 2)};
    dcop_release(self, counted);
}

bool dcop_ncbb_discover(dcop_agent *self, ncbb_state *state, const dcop_message *message) {
    if (message) {
        hear_child(self, &state->children[dcop_child_number(self, message->from)], message);
        state->contexts_heard++;
    }
    if (state->contexts_heard < self->node->child_count) {
        return false;
    }

    size_t most = (size_t)self->node->separator_size;
    for (int c = 0; c < self->node->child_count; c++) {
        most += (size_t)state->children[c].tie_count;
    }
    ncbb_tie *ties = dcop_alloc(self, most, sizeof *ties);
    int count = list_own_ties(self, state, ties);
    for (ncbb_child *child = state->children; child < state->children + self->node->child_count;
         child++) {
        for (int i = 0; i < child->tie_count; i++) {
            if (child->ties[i].ancestor != self->id) {
                ties[count++] = child->ties[i];
            }
        }
        dcop_release(self, child->ties);
    }

    if (self->node->parent >= 0) {
        size_cache(self, state, ties, count);
        dcop_send(self, self->node->parent, NCBB_CONTEXT, ties, count * sizeof *ties,
                  dcop_wire_bytes(self, 0, 3 * (int64_t)count));
    }
    dcop_release(self, ties);
    return true;
}
