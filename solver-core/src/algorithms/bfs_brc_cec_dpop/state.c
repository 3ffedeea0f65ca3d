#include "algorithms/bfs_brc_cec_dpop/state.h"

#include "algorithms/separator.h"
#include "base/vector.h"

neighbour_state *dcop_sparse_neighbour(const dcop_agent *self, const sparse_state *state,
                                       int variable) {
    int place = dcop_neighbour_place(self, variable);
    return place < 0 ? NULL : &state->neighbours[place];
}

child_state *dcop_sparse_child(const sparse_state *state, int variable) {
    for (int i = 0; i < state->child_count; i++) {
        if (state->children[i].id == variable) {
            return &state->children[i];
        }
    }
    return NULL;
}

static const tree_place *place_of(const dcop_agent *self, const sparse_state *state, int variable) {
    return variable == self->id ? state->place
                                : dcop_sparse_neighbour(self, state, variable)->place;
}

/* A tree edge is held by the child. Holding a cross edge makes the other end travel up to the
 * common ancestor, so the end with fewer neighbours holds it: the same few variables then travel
 * for many. */
static int breadth_first_holder(const dcop_agent *self, const sparse_state *state,
                                const dcop_constraint *constraint) {
    int holder = constraint->scope[0];
    for (int axis = 0; axis < constraint->arity; axis++) {
        int variable = constraint->scope[axis];
        const tree_place *place = place_of(self, state, variable);
        if (constraint->arity == 2 && place->level > 0 &&
            place->path[place->level - 1] == constraint->scope[!axis]) {
            return variable;
        }
        int fewest = place_of(self, state, holder)->degree;
        if (place->degree < fewest || (place->degree == fewest && variable > holder)) {
            holder = variable;
        }
    }
    return holder;
}

/* On a pseudo-tree, the lowest variable holds it. Of those below, this one need not know which. */
int dcop_sparse_holder(const dcop_agent *self, const sparse_state *state,
                       const dcop_constraint *constraint) {
    if (state->breadth_first) {
        return breadth_first_holder(self, state, constraint);
    }
    return dcop_is_lowest_in(self, constraint) ? self->id : -1;
}

void dcop_sparse_tell_children(dcop_agent *self, const sparse_state *state, int kind) {
    for (int i = 0; i < state->child_count; i++) {
        dcop_send(self, state->children[i].id, kind, NULL, 0, dcop_wire_bytes(self, 0, 0));
    }
}

void dcop_sparse_keep(dcop_agent *self, sparse_state *state, pair_filter filter) {
    DCOP_AGENT_RESERVE(self, state->filters, state->filter_capacity, state->filter_count + 1);
    state->filters[state->filter_count++] = filter;
}

void dcop_sparse_tree_done(dcop_agent *self, sparse_state *state) {
    dcop_sparse_tell_children(self, state, SPARSE_TREE_DONE);
    dcop_set_timer(self, 0, SPARSE_TREE_DONE);
}

void dcop_sparse_give_up(dcop_agent *self, sparse_state *state) {
    dcop_declare_infeasible(self);
    dcop_sparse_tell_children(self, state, SPARSE_INFEASIBLE);
    dcop_finish(self);
}
