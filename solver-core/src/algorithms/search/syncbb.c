/* SyncBB: one token with a partial assignment goes back and forth along a chain of the variables.
 * The chain is the pseudo-tree's row, so the constraints that a variable adds are those in which it
 * is the lowest. */
#include "algorithms/builtin.h"
#include "algorithms/search/costs.h"
#include "algorithms/search/solution.h"

#include <assert.h>
#include <string.h>

enum { FORWARD, BACK, EXHAUSTED, SOLUTION };

typedef struct {
    dcop_cost cost, bound;
    int values[]; /* of the chain's variables up to the sender */
} token;

typedef struct {
    own_costs costs;
    const int *chain;
    int place, length;
    bool cheapest_first;
    token *path;
    dcop_cost cost_before;
    dcop_cost *untried; /* each value's own cost; forbidden once it has been tried */
    int *best;          /* only at the end of the chain: the best solution so far, or NULL */
    int reports;
} syncbb_state;

static void keep_as_best(dcop_agent *self, syncbb_state *state) {
    state->path->bound = state->path->cost;
    if (!state->best) {
        state->best = dcop_alloc(self, state->length, sizeof(int));
    }
    memcpy(state->best, state->path->values, state->length * sizeof(int));
    dcop_report_solution(self, &state->reports, state->best);
}

/* Passes the token on with a value that may still beat the bound, or else back. At the end of the
 * chain only the cheapest value matters. */
static void advance(dcop_agent *self, syncbb_state *state) {
    token *path = state->path;
    int count = state->place + 1;
    int value = dcop_next_value(self, state->untried, cost_left(path->bound, state->cost_before),
                                state->cheapest_first || count == state->length);
    if (value >= 0) {
        path->cost = state->cost_before + state->untried[value];
        path->values[state->place] = value;
        state->untried[value] = DCOP_FORBIDDEN;
        if (count < state->length) {
            dcop_send(self, state->chain[count], FORWARD, path, sizeof *path + count * sizeof(int),
                      dcop_wire_bytes(self, 2, count));
            return;
        }
        keep_as_best(self, state);
    }

    if (state->place > 0) {
        dcop_send(self, state->chain[state->place - 1], BACK, &path->bound, sizeof path->bound,
                  dcop_wire_bytes(self, 1, 0));
    } else {
        dcop_send(self, state->chain[state->length - 1], EXHAUSTED, NULL, 0,
                  dcop_wire_bytes(self, 0, 0));
    }
}

static void extend(dcop_agent *self, syncbb_state *state) {
    const int *places = subtrees_of(self)->places;
    for (int i = 0; i < self->node->separator_size; i++) {
        int place = places[self->node->separator[i]] - places[state->chain[0]];
        state->costs.values[i] = state->path->values[place];
    }
    dcop_own_totals(self, &state->costs, state->untried);
    state->cost_before = state->path->cost;
    advance(self, state);
}

static void on_start(dcop_agent *self, void *memory) {
    syncbb_state *state = memory;
    const subtree_rows *subtrees = subtrees_of(self);
    int root = subtrees->roots[self->id];
    int place = -place_below(self, root);
    *state = (syncbb_state){
        .costs = dcop_own_costs(self),
        .chain = subtrees->row + subtrees->places[root],
        .place = place,
        .length = subtrees->sizes[root],
        .cheapest_first = uses_heuristics(self),
        .path = dcop_alloc(self, 1, sizeof(token) + ((size_t)place + 1) * sizeof(int)),
        .untried = dcop_alloc(self, self->variable->domain->size, sizeof(dcop_cost))};
    if (place == 0) {
        state->path->bound = DCOP_FORBIDDEN;
        extend(self, state);
    }
}

static void on_message(dcop_agent *self, void *memory, const dcop_message *message) {
    syncbb_state *state = memory;
    if (message->kind == FORWARD) {
        assert(message->size == sizeof(token) + state->place * sizeof(int));
        memcpy(state->path, message->data, message->size);
        extend(self, state);
    } else if (message->kind == BACK) {
        state->path->bound = *(const dcop_cost *)message->data;
        advance(self, state);
    } else if (message->kind == EXHAUSTED) {
        int count = state->best ? state->length : 0;
        dcop_send(self, state->chain[0], SOLUTION, state->best, count * sizeof(int),
                  dcop_wire_bytes(self, 0, count));
    } else {
        dcop_hear_solution(self, message);
    }
}

static const dcop_option options[] = {SEARCH_HEURISTICS_OPTION, {0}};

const dcop_algorithm dcop_syncbb = {
    .name = "syncbb",
    .summary = "branch and bound by one token, along a chain of the variables",
    .citation = "Hirayama and Yokoo, Distributed Partial Constraint Satisfaction Problem",
    .options = options,
    .traits =
        DCOP_COMPLETE | DCOP_ANYTIME | DCOP_NEEDS_TREE | DCOP_TERMINATES | DCOP_ALLOWS_OVERTAKING,
    .kinds = "forward|back|exhausted|solution",
    .state_size = sizeof(syncbb_state),
    .prepare = dcop_prepare_subtrees,
    .start = on_start,
    .message = on_message};
