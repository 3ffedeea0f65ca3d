/* Which pairs of a variable's and an ancestor's values can be reached from each other along the
 * tree. Requests go up in the paths phase, and the matrices are multiplied on their way down. On a
 * pseudo-tree that is branch consistency. On a breadth-first tree, the ends of a cross edge then
 * join their matrices at the common ancestor, which is cross-edge consistency. */
#include "algorithms/bfs_brc_cec_dpop/phases.h"

#include <assert.h>
#include <string.h>

static pair_filter reach_to(dcop_agent *self, const sparse_state *state, int ancestor) {
    for (int i = 0; i < state->filter_count; i++) {
        if (state->filters[i].first.variable == self->id &&
            state->filters[i].second.variable == ancestor) {
            return state->filters[i];
        }
    }
    dcop_abort(self, "no path was built to an ancestor");
}

static int common_ancestor(const sparse_state *state, const neighbour_state *other) {
    int level = 0;
    while (level < state->level && level < other->place->level &&
           state->place->path[level + 1] == other->place->path[level + 1]) {
        level++;
    }
    return state->place->path[level];
}

/* Whether this variable holds a cross edge to neighbour `i`, and so needs that neighbour's matrix.
 * An edge to the parent does not count, since its matrix comes down the tree. */
static bool gets_cross(const dcop_agent *self, const sparse_state *state, int i) {
    return state->breadth_first && state->neighbours[i].is_held_by_me &&
           self->variable->neighbours[i] != state->parent;
}

static bool sends_cross(const dcop_agent *self, const sparse_state *state, int i) {
    return state->breadth_first && state->neighbours[i].holds_mine &&
           !dcop_sparse_child(state, self->variable->neighbours[i]);
}

static void want(const dcop_agent *self, int *wanted, int *count, int ancestor) {
    if (ancestor != self->id && !is_listed(wanted, *count, ancestor)) {
        wanted[(*count)++] = ancestor;
    }
}

void dcop_reach_ask(dcop_agent *self, sparse_state *state) {
    if (!state->tree_done || state->paths_heard < state->child_count) {
        return;
    }
    if (state->parent < 0) {
        dcop_set_timer(self, 0, SPARSE_WAKE);
        return;
    }

    /* It needs a matrix to each ancestor that it, or a variable below it, has business with. */
    int *wanted = dcop_alloc(self, state->level, sizeof *wanted);
    int count = 0;
    want(self, wanted, &count, state->parent);
    for (int i = 0; i < self->variable->neighbour_count; i++) {
        if (gets_cross(self, state, i) || sends_cross(self, state, i)) {
            want(self, wanted, &count, common_ancestor(state, &state->neighbours[i]));
        } else if (state->neighbours[i].is_held_by_me) {
            want(self, wanted, &count, self->variable->neighbours[i]);
        }
    }
    for (const child_state *child = state->children; child < state->children + state->child_count;
         child++) {
        for (int i = 0; i < child->wanted_count; i++) {
            want(self, wanted, &count, child->wanted[i]);
        }
    }
    dcop_send(self, state->parent, SPARSE_PATHS, wanted, count * sizeof *wanted,
              dcop_wire_bytes(self, 0, count));
    dcop_release(self, wanted);
}

static row_axis own_axis(const dcop_agent *self) {
    return (row_axis){self->id, self->variable->domain->size};
}

/* A filter that is absent allows everything. */
static bool allows(const pair_filter *filter, int first, int second) {
    return !filter || !filter->allowed ||
           filter->allowed[(size_t)first * filter->second.size + second];
}

/* The pairs of this variable's and a far variable's values that some value of a middle variable
 * connects. `near` leads from here to the middle. `far` leads from the middle to the far variable,
 * or the other way if `transposed`. */
static pair_filter multiply(dcop_agent *self, const sparse_state *state, const pair_filter *near,
                            const pair_filter *far, bool transposed) {
    row_axis between = transposed ? far->second : far->first;
    pair_filter product = {.first = own_axis(self),
                           .second = transposed ? far->first : far->second};
    bool *allowed = dcop_alloc(self, product.first.size, product.second.size);
    product.allowed = allowed;
    const neighbour_state *end = dcop_sparse_neighbour(self, state, product.second.variable);

    int64_t operations = 0;
    for (int own = 0; own < product.first.size; own++) {
        for (int other = 0; other < product.second.size; other++, allowed++) {
            bool possible = state->domain[own] && allows(end ? &end->hard : NULL, own, other);
            for (int via = 0; possible && !*allowed && via < between.size; via++, operations++) {
                *allowed = allows(near, own, via) &&
                           (transposed ? allows(far, other, via) : allows(far, via, other));
            }
        }
    }
    dcop_charge(self, operations, 0);
    return product;
}

/* Sends its own matrix for each of the ancestors. On a pseudo-tree those are the axes of the
 * receiver's table, so the matrices between them go too. */
static void send_filters(dcop_agent *self, const sparse_state *state, int to, int kind,
                         const int *ancestors, int ancestor_count) {
    pair_filter *filters =
        dcop_alloc(self, state->filter_count + self->variable->neighbour_count, sizeof *filters);
    int count = 0;
    for (const pair_filter *filter = state->filters; filter < state->filters + state->filter_count;
         filter++) {
        int first = filter->first.variable;
        if (is_listed(ancestors, ancestor_count, filter->second.variable) &&
            (first == self->id ||
             (!state->breadth_first && is_listed(ancestors, ancestor_count, first)))) {
            filters[count++] = *filter;
        }
    }

    bool adds_hard = kind == SPARSE_CROSS && ((const sparse_shared *)self->shared)->passes_matrices;
    for (int i = 0; adds_hard && i < self->variable->neighbour_count; i++) {
        if (state->neighbours[i].hard.allowed && self->variable->neighbours[i] != to) {
            filters[count++] = state->neighbours[i].hard;
        }
    }
    dcop_send_filters(self, to, kind, NULL, 0, (filter_list){count, filters},
                      dcop_wire_bytes(self, 0, 0));
    dcop_release(self, filters);
}

/* Once all matrices have come, joins the two ends' matrices for each cross edge that it holds. */
static void cross_if_ready(dcop_agent *self, sparse_state *state) {
    int count = self->variable->neighbour_count;
    bool ready = state->has_reach;
    for (int i = 0; i < count; i++) {
        ready &= !gets_cross(self, state, i) || state->neighbours[i].reach.allowed;
    }
    for (int i = 0; ready && i < count; i++) {
        if (gets_cross(self, state, i)) {
            const pair_filter *far = &state->neighbours[i].reach;
            pair_filter near = reach_to(self, state, far->second.variable);
            pair_filter across = multiply(self, state, &near, far, true);
            double pairs = (double)across.first.size * across.second.size;
            double kept = 0;
            for (size_t pair = 0; pair < (size_t)pairs; pair++) {
                kept += across.allowed[pair];
            }
            dcop_count(self, "cross_pairs", pairs);
            dcop_count(self, "cross_pairs_kept", kept);
            dcop_sparse_keep(self, state, across);
        }
    }
    state->ready = ready;
    dcop_util_check(self, state);
}

void dcop_reach_start(dcop_agent *self, sparse_state *state) {
    dcop_phase(self, "consistency");
    row_axis own = own_axis(self);
    bool *diagonal = dcop_alloc(self, own.size, own.size);
    for (int value = 0; value < own.size; value++) {
        diagonal[(size_t)value * own.size + value] = state->domain[value];
    }
    dcop_sparse_keep(self, state, (pair_filter){own, own, diagonal});

    for (const child_state *child = state->children; child < state->children + state->child_count;
         child++) {
        send_filters(self, state, child->id, SPARSE_REACH, child->wanted, child->wanted_count);
    }
    for (int i = 0; i < self->variable->neighbour_count; i++) {
        if (sends_cross(self, state, i)) {
            int ancestor = common_ancestor(state, &state->neighbours[i]);
            send_filters(self, state, self->variable->neighbours[i], SPARSE_CROSS, &ancestor, 1);
        }
    }
    state->has_reach = true;
    cross_if_ready(self, state);
}

static void hear_paths(dcop_agent *self, sparse_state *state, const dcop_message *message) {
    child_state *child = dcop_sparse_child(state, message->from);
    child->wanted = memcpy(dcop_alloc(self, 1, message->size), message->data, message->size);
    child->wanted_count = (int)(message->size / sizeof(int));
    state->paths_heard++;
    dcop_reach_ask(self, state);
}

/* The first filter leads from the sender to the common ancestor. */
static void hear_cross(dcop_agent *self, sparse_state *state, int from, filter_list filters) {
    assert(filters.count > 0);
    dcop_sparse_neighbour(self, state, from)->reach = filters.items[0];
    for (int i = 1; i < filters.count; i++) {
        dcop_sparse_keep(self, state, filters.items[i]);
    }
    cross_if_ready(self, state);
}

/* Each filter from the parent to an ancestor gives one from this variable to that ancestor. */
static void hear_parent(dcop_agent *self, sparse_state *state, filter_list filters) {
    /* In an elimination tree, the parent need not be a neighbour. */
    const neighbour_state *parent = dcop_sparse_neighbour(self, state, state->parent);
    for (const pair_filter *far = filters.items; far < filters.items + filters.count; far++) {
        dcop_sparse_keep(self, state, *far);
        if (far->first.variable == state->parent) {
            dcop_sparse_keep(self, state,
                             multiply(self, state, parent ? &parent->hard : NULL, far, false));
        }
    }
    dcop_reach_start(self, state);
}

void dcop_reach_message(dcop_agent *self, sparse_state *state, const dcop_message *message) {
    if (message->kind == SPARSE_PATHS) {
        dcop_phase(self, "paths");
        hear_paths(self, state, message);
        return;
    }
    dcop_phase(self, "consistency");
    filter_list filters = dcop_receive_filters(self, message, 0);
    if (message->kind == SPARSE_CROSS) {
        hear_cross(self, state, message->from, filters);
    } else {
        hear_parent(self, state, filters);
    }
    dcop_release(self, filters.items);
}
