/* Arc consistency over the unary and binary hard constraints. The root wakes everyone, and learns
 * that all is quiet by the acknowledgements of Dijkstra and Scholten. */
#include "algorithms/bfs_brc_cec_dpop/phases.h"

#include <assert.h>
#include <string.h>

static bool *all_allowed(dcop_agent *self, size_t rows, size_t columns) {
    return memset(dcop_alloc(self, rows, columns), true, rows * columns);
}

static void note_hard_constraint(dcop_agent *self, sparse_state *state,
                                 const dcop_constraint *constraint) {
    int size = self->variable->domain->size;
    int own = constraint->scope[0] != self->id;
    int tuple[2];
    if (constraint->arity == 1) {
        for (tuple[0] = 0; tuple[0] < size; tuple[0]++) {
            state->domain[tuple[0]] &= dcop_check(self, constraint, tuple) != DCOP_FORBIDDEN;
        }
        return;
    }
    neighbour_state *other = dcop_sparse_neighbour(self, state, constraint->scope[!own]);
    if (!other->hard.allowed) {
        other->hard = (pair_filter){{self->id, size},
                                    {constraint->scope[!own], other->size},
                                    all_allowed(self, size, other->size)};
    }

    /* The matrix is not sent before the consistency phase, so it may still be changed. */
    bool *allowed = (bool *)other->hard.allowed;
    for (tuple[own] = 0; tuple[own] < size; tuple[own]++) {
        for (tuple[!own] = 0; tuple[!own] < other->size; tuple[!own]++) {
            *allowed++ &= dcop_check(self, constraint, tuple) != DCOP_FORBIDDEN;
        }
    }
}

void dcop_arcs_open(dcop_agent *self, sparse_state *state) {
    state->domain = all_allowed(self, 1, self->variable->domain->size);
}

/* Drops each value that none of the neighbour's values supports. */
static void revise(dcop_agent *self, sparse_state *state, const neighbour_state *other) {
    for (int value = 0; other->hard.allowed && value < self->variable->domain->size; value++) {
        const bool *allowed = other->hard.allowed + (size_t)value * other->size;
        int support = state->domain[value] ? 0 : other->size;
        while (support < other->size &&
               !(allowed[support] && (!other->domain || other->domain[support]))) {
            support++;
        }
        dcop_charge(self, state->domain[value] ? support + 1 : 0, 0);
        state->domain[value] = support < other->size;
    }
}

static void wake(dcop_agent *self, sparse_state *state) {
    const dcop_variable *variable = self->variable;
    state->awake = true;
    for (int i = 0; i < variable->constraint_count; i++) {
        if (variable->constraints[i]->table->forbids && variable->constraints[i]->arity <= 2) {
            note_hard_constraint(self, state, variable->constraints[i]);
        }
    }
    for (int i = 0; i < variable->neighbour_count; i++) {
        revise(self, state, &state->neighbours[i]);
    }
    dcop_sparse_tell_children(self, state, SPARSE_WAKE);
    state->unacknowledged += state->child_count;
}

static int count_values(const dcop_agent *self, const sparse_state *state) {
    int count = 0;
    for (int value = 0; value < self->variable->domain->size; value++) {
        count += state->domain[value];
    }
    return count;
}

static void announce(dcop_agent *self, sparse_state *state) {
    int size = self->variable->domain->size;
    for (int i = 0; i < self->variable->neighbour_count; i++) {
        if (state->neighbours[i].hard.allowed) {
            dcop_send(self, self->variable->neighbours[i], SPARSE_DOMAIN, state->domain, size,
                      dcop_wire_bytes(self, 0, 0) + (size + 7) / 8);
            state->unacknowledged++;
        }
    }
}

static void acknowledge(dcop_agent *self, const sparse_state *state, int to) {
    dcop_send(self, to, SPARSE_ACK, &state->wiped_out, sizeof state->wiped_out,
              dcop_wire_bytes(self, 0, 1));
}

static void narrow(dcop_agent *self, sparse_state *state, const dcop_message *message) {
    int before = count_values(self, state);
    if (!state->awake) {
        wake(self, state);
    }
    if (message && message->kind == SPARSE_DOMAIN) {
        neighbour_state *sender = dcop_sparse_neighbour(self, state, message->from);
        dcop_release(self, sender->domain);
        sender->domain = memcpy(dcop_alloc(self, 1, message->size), message->data, message->size);
        revise(self, state, sender);
    }
    int after = count_values(self, state);
    dcop_count(self, "values_removed", before - after);
    state->wiped_out |= after == 0;
    if (after < before && !state->wiped_out) {
        announce(self, state);
    }
}

void dcop_arcs_message(dcop_agent *self, sparse_state *state, const dcop_message *message) {
    dcop_phase(self, "arcs");
    if (message && message->kind == SPARSE_ACK) {
        assert(state->engaged && state->unacknowledged > 0);
        state->unacknowledged--;
        state->wiped_out |= *(const bool *)message->data;
    } else {
        narrow(self, state, message);
        if (message && state->engaged) {
            acknowledge(self, state, message->from);
        } else {
            state->engaged = true;
            state->engaged_by = message ? message->from : -1;
        }
    }

    /* The message that engaged this variable is acknowledged last, once all that it caused is. */
    if (state->unacknowledged > 0) {
        return;
    }
    state->engaged = false;
    if (state->engaged_by >= 0) {
        acknowledge(self, state, state->engaged_by);
    } else if (state->wiped_out) {
        dcop_sparse_give_up(self, state);
    } else {
        dcop_set_timer(self, 0, SPARSE_REACH);
    }
}
