/* The three algorithms on sparse tables: how they start, and which phase hears a message. */
#include "algorithms/bfs_brc_cec_dpop/phases.h"
#include "algorithms/builtin.h"
#include "algorithms/options.h"

static bool check_domains(dcop_setup *setup, dcop_error *error) {
    for (int v = 0; v < setup->problem->variable_count; v++) {
        const dcop_variable *variable = &setup->problem->variables[v];
        if (variable->domain->size > UINT16_MAX) {
            return dcop_fail(
                error, DCOP_BAD_INPUT,
                "sparse tables take up to %d values, and '%s' has %d; dpop has no such limit",
                UINT16_MAX, variable->name, variable->domain->size);
        }
    }
    return true;
}

static bool prepare(dcop_setup *setup, dcop_error *error) {
    return DCOP_NEW_SHARED(setup, sparse_shared, error) && check_domains(setup, error);
}

/* Walks the piece of the graph that `start` is in, and gives its first variable with the most
 * neighbours. */
static int root_of_piece(const dcop_variable *variables, int start, bool *seen, int *queue) {
    int root = queue[0] = start;
    seen[start] = true;
    for (int next = 0, end = 1; next < end; next++) {
        const dcop_variable *variable = &variables[queue[next]];
        int most = variables[root].neighbour_count;
        if (variable->neighbour_count > most ||
            (variable->neighbour_count == most && queue[next] < root)) {
            root = queue[next];
        }
        for (int i = 0; i < variable->neighbour_count; i++) {
            int neighbour = variable->neighbours[i];
            if (!seen[neighbour]) {
                seen[neighbour] = true;
                queue[end++] = neighbour;
            }
        }
    }
    return root;
}

/* The roots are chosen before the run, as a pseudo-tree is. */
static bool prepare_with_roots(dcop_setup *setup, dcop_error *error) {
    if (!prepare(setup, error)) {
        return false;
    }
    int count = setup->problem->variable_count;
    bool *roots = dcop_setup_alloc(setup, count, sizeof *roots);
    bool *seen = dcop_setup_alloc(setup, count, sizeof *seen);
    int *queue = dcop_setup_alloc(setup, count, sizeof *queue);
    if (!roots || !seen || !queue) {
        return dcop_fail_memory(error);
    }

    for (int start = 0; start < count; start++) {
        if (!seen[start]) {
            roots[root_of_piece(setup->problem->variables, start, seen, queue)] = true;
        }
    }
    ((sparse_shared *)setup->shared)->roots = roots;
    return true;
}

/* Notes, for each neighbour, which of the two holds a constraint on the other. */
static void allocate_constraints(dcop_agent *self, sparse_state *state) {
    for (int i = 0; i < self->variable->constraint_count; i++) {
        const dcop_constraint *constraint = self->variable->constraints[i];
        int holder = dcop_sparse_holder(self, state, constraint);
        for (int axis = 0; axis < constraint->arity; axis++) {
            neighbour_state *other = dcop_sparse_neighbour(self, state, constraint->scope[axis]);
            if (other) {
                other->size = constraint->table->sizes[axis];
                other->is_held_by_me |= holder == self->id;
                other->holds_mine |= holder == constraint->scope[axis];
            }
        }
    }
}

static void leave_tree_phase(dcop_agent *self, sparse_state *state) {
    allocate_constraints(self, state);
    state->tree_done = true;
    if (state->consistent) {
        dcop_phase(self, "paths");
        dcop_arcs_open(self, state);
        dcop_reach_ask(self, state);
    } else {
        state->ready = true;
        dcop_util_check(self, state);
    }
}

static void start(dcop_agent *self, void *memory) {
    sparse_state *state = memory;
    state->breadth_first = !self->node;
    state->neighbours =
        dcop_alloc(self, self->variable->neighbour_count, sizeof *state->neighbours);
    if (state->breadth_first) {
        dcop_layers_start(self, state);
        return;
    }
    state->parent = self->node->parent;
    state->level = self->node->level;
    state->children = dcop_alloc(self, self->node->child_count, sizeof *state->children);
    for (; state->child_count < self->node->child_count; state->child_count++) {
        state->children[state->child_count].id = self->node->children[state->child_count];
    }
    leave_tree_phase(self, state);
}

static void start_consistent(dcop_agent *self, void *memory) {
    ((sparse_state *)memory)->consistent = true;
    start(self, memory);
}

static void on_message(dcop_agent *self, void *memory, const dcop_message *message) {
    sparse_state *state = memory;
    int kind = message->kind;
    dcop_charge(self, 1, 0);
    if (kind < SPARSE_TREE_DONE) {
        dcop_layers_message(self, state, message);
    } else if (kind == SPARSE_TREE_DONE) {
        dcop_sparse_tree_done(self, state);
    } else if (kind == SPARSE_WAKE || kind == SPARSE_DOMAIN || kind == SPARSE_ACK) {
        dcop_arcs_message(self, state, message);
    } else if (kind < SPARSE_UTIL) {
        dcop_reach_message(self, state, message);
    } else if (kind == SPARSE_UTIL) {
        dcop_util_message(self, state, message);
    } else if (kind == SPARSE_VALUE) {
        dcop_util_choose(self, state, message->data);
    } else {
        dcop_sparse_give_up(self, state);
    }
}

/* Each phase starts in a step of its own, so that its messages are booked to it. */
static void on_timer(dcop_agent *self, void *state, int next) {
    if (next == SPARSE_TREE_DONE) {
        leave_tree_phase(self, state);
    } else if (next == SPARSE_WAKE) {
        dcop_arcs_message(self, state, NULL);
    } else if (next == SPARSE_REACH) {
        dcop_reach_start(self, state);
    } else if (next == SPARSE_UTIL) {
        dcop_util_join(self, state);
    } else if (next == SPARSE_VALUE) {
        dcop_util_choose(self, state, &(row_value){0});
    } else {
        dcop_sparse_give_up(self, state);
    }
}

#define SPARSE                                                                                     \
    .kinds = SPARSE_KINDS, .state_size = sizeof(sparse_state), .message = on_message,              \
    .timer = on_timer

const dcop_algorithm dcop_bfs_dpop = {
    .name = "bfs-dpop",
    .summary = "dpop on a breadth-first tree, with sparse tables",
    .citation = "Chen, He and He, An Improved DPOP Algorithm Based on Breadth First Search "
                "Pseudo-tree for Distributed Constraint Optimization",
    .traits = DCOP_COMPLETE | DCOP_TERMINATES,
    .prepare = prepare_with_roots,
    .start = start,
    SPARSE};

const dcop_algorithm dcop_brc_dpop = {
    .name = "brc-dpop",
    .summary = "dpop with sparse tables, after arc and branch consistency",
    .citation = "Fioretto, Le, Yeoh, Pontelli and Son, Improving DPOP with Branch Consistency for "
                "Solving Distributed Constraint Optimization Problems",
    .traits = DCOP_COMPLETE | DCOP_TERMINATES | DCOP_NEEDS_TREE,
    .prepare = prepare,
    .start = start_consistent,
    SPARSE};

static const dcop_option cec_options[] = {{"pass-matrices", DCOP_SWITCH, "on", 0, 0, NULL,
                                           "also pass the hard constraints' matrices along cross "
                                           "edges and up the tree; off is as published",
                                           DCOP_FIELD(sparse_shared, passes_matrices)},
                                          {0}};

const dcop_algorithm dcop_cec_dpop = {
    .name = "cec-dpop",
    .summary = "bfs-dpop after arc and cross-edge consistency",
    .citation = "Rashik, Rahman, Mamun-or-Rashid and Khan, Speeding Up Distributed Pseudo-tree "
                "Optimization Procedure with Cross Edge Consistency to Solve DCOPs",
    .traits = DCOP_COMPLETE | DCOP_TERMINATES,
    .options = cec_options,
    .prepare = prepare_with_roots,
    .start = start_consistent,
    SPARSE};
