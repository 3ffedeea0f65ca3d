/* The three algorithms on sparse tables: who holds each constraint, and which phase hears a
 * message. */
#include "algorithms/registry.h"
#include "algorithms/sparse/state.h"
#include "base/vector.h"

#include <stdlib.h>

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

/* Like a pseudo-tree, the roots are given: in each piece of the graph, the first with the most
 * neighbours. */
static bool choose_roots(dcop_setup *setup, dcop_error *error) {
    const dcop_variable *variables = setup->problem->variables;
    int count = setup->problem->variable_count;
    sparse_plan *plan = setup->shared = dcop_setup_alloc(setup, 1, sizeof *plan);
    bool *roots = dcop_setup_alloc(setup, count, 2 * sizeof *roots);
    int *queue = dcop_setup_alloc(setup, count, sizeof *queue);
    if (!plan || !roots || !queue) {
        return dcop_fail_memory(error);
    }
    bool *seen = roots + count;
    for (int start = 0; start < count; start++) {
        int root = queue[0] = start;
        if (seen[start]) {
            continue;
        }
        seen[start] = true;
        for (int next = 0, end = 1; next < end; next++) {
            const dcop_variable *variable = &variables[queue[next]];
            root =
                variable->neighbour_count + (queue[next] < root) > variables[root].neighbour_count
                    ? queue[next]
                    : root;
            for (int i = 0; i < variable->neighbour_count; i++) {
                if (!seen[variable->neighbours[i]]) {
                    seen[queue[end++] = variable->neighbours[i]] = true;
                }
            }
        }
        roots[root] = true;
    }
    plan->roots = roots;
    return check_domains(setup, error);
}

neighbour_state *dcop_sparse_neighbour(const dcop_agent *self, const sparse_state *state,
                                       int variable) {
    const int *all = self->variable->neighbours;
    int count = self->variable->neighbour_count;
    const int *found =
        count ? bsearch(&variable, all, count, sizeof variable, dcop_compare_ints) : NULL;
    return found ? &state->neighbours[found - all] : NULL;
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
        holder = place->degree < place_of(self, state, holder)->degree + (variable > holder)
                     ? variable
                     : holder;
    }
    return holder;
}

/* On a pseudo-tree, the lowest variable holds it. Of those below, this one need not know which. */
static int holder_of(const dcop_agent *self, const sparse_state *state,
                     const dcop_constraint *constraint) {
    if (state->breadth_first) {
        return breadth_first_holder(self, state, constraint);
    }
    for (int axis = 0; axis < constraint->arity; axis++) {
        bool above = constraint->scope[axis] == self->id;
        for (int i = 0; i < self->node->separator_size; i++) {
            above |= constraint->scope[axis] == self->node->separator[i];
        }
        if (!above) {
            return -1;
        }
    }
    return self->id;
}

bool dcop_sparse_holds(const dcop_agent *self, const sparse_state *state,
                       const dcop_constraint *constraint) {
    return holder_of(self, state, constraint) == self->id;
}

void dcop_sparse_tell_children(dcop_agent *self, const sparse_state *state, int kind) {
    for (int i = 0; i < state->child_count; i++) {
        dcop_send(self, state->children[i].id, kind, NULL, 0, dcop_wire_bytes(self, 0, 0));
    }
}

static void allocate_constraints(dcop_agent *self, sparse_state *state) {
    for (int i = 0; i < self->variable->constraint_count; i++) {
        const dcop_constraint *constraint = self->variable->constraints[i];
        int holder = holder_of(self, state, constraint);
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

void dcop_sparse_tree_done(dcop_agent *self, sparse_state *state) {
    if (state->breadth_first) {
        dcop_sparse_tell_children(self, state, SPARSE_TREE_DONE);
    }
    dcop_set_timer(self, 0, SPARSE_TREE_DONE);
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

void dcop_sparse_give_up(dcop_agent *self, sparse_state *state) {
    dcop_declare_infeasible(self);
    dcop_sparse_tell_children(self, state, SPARSE_INFEASIBLE);
    dcop_finish(self);
}

static void start(dcop_agent *self, sparse_state *state, bool breadth_first, bool consistent) {
    state->breadth_first = breadth_first;
    state->consistent = consistent;
    state->passes_matrices = dcop_setting_on(self->settings, "pass-matrices");
    state->neighbours =
        dcop_alloc(self, self->variable->neighbour_count, sizeof *state->neighbours);
    if (breadth_first) {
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

static void start_bfs(dcop_agent *self, void *state) {
    start(self, state, true, false);
}

static void start_brc(dcop_agent *self, void *state) {
    start(self, state, false, true);
}

static void start_cec(dcop_agent *self, void *state) {
    start(self, state, true, true);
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
        dcop_phase(self, "util");
        dcop_sparse_child(state, message->from)->util = *(const util_message *)message->data;
        state->utils_heard++;
        dcop_util_check(self, state);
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

const dcop_algorithm dcop_bfs_dpop = {
    .name = "bfs-dpop",
    .summary = "dpop on a breadth-first tree, with sparse tables",
    .citation = "Chen, He and He, An Improved DPOP Algorithm Based on Breadth First Search "
                "Pseudo-tree for Distributed Constraint Optimization",
    .traits = DCOP_COMPLETE | DCOP_TERMINATES,
    .state_size = sizeof(sparse_state),
    .prepare = choose_roots,
    .start = start_bfs,
    .message = on_message,
    .timer = on_timer};

const dcop_algorithm dcop_brc_dpop = {
    .name = "brc-dpop",
    .summary = "dpop with sparse tables, after arc and branch consistency",
    .citation = "Fioretto, Le, Yeoh, Pontelli and Son, Improving DPOP with Branch Consistency for "
                "Solving Distributed Constraint Optimization Problems",
    .traits = DCOP_COMPLETE | DCOP_TERMINATES | DCOP_NEEDS_TREE,
    .state_size = sizeof(sparse_state),
    .prepare = check_domains,
    .start = start_brc,
    .message = on_message,
    .timer = on_timer};

static const dcop_option cec_options[] = {{"pass-matrices", DCOP_SWITCH, "on", 0, 0, NULL,
                                           "also pass the hard constraints' matrices along cross "
                                           "edges and up the tree; off is the paper's"},
                                          {0}};

const dcop_algorithm dcop_cec_dpop = {
    .name = "cec-dpop",
    .summary = "bfs-dpop after arc and cross-edge consistency",
    .citation = "Rashik, Rahman, Mamun-or-Rashid and Khan, Speeding Up Distributed Pseudo-tree "
                "Optimization Procedure with Cross Edge Consistency to Solve DCOPs",
    .traits = DCOP_COMPLETE | DCOP_TERMINATES,
    .state_size = sizeof(sparse_state),
    .options = cec_options,
    .prepare = choose_roots,
    .start = start_cec,
    .message = on_message,
    .timer = on_timer};
