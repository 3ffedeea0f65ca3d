/* NCBB: branch and bound in which each child's subtree goes through the parent's values at its own
 * pace. Before a subtree is searched, its variables raise the lower bound by what the value costs
 * them. */
#include "algorithms/search/ncbb_state.h"

#include "algorithms/builtin.h"
#include "algorithms/options.h"

#include <assert.h>
#include <string.h>

static const dcop_option options[] = {
    {"cache-factor", DCOP_REAL, "1", 0, 1, NULL,
     "the share of its contexts for which a variable may keep a result",
     DCOP_FIELD(ncbb_settings, cache_factor)},
    {0}};

typedef struct {
    dcop_cost bound;
    int context[];
} order_message;

typedef struct {
    dcop_cost rise;
    int child; /* the number of the asker's child in whose subtree the sender is */
} rise_message;

typedef struct {
    int value, child, order;
} value_message;

static void enter_phase(dcop_agent *self, int order) {
    dcop_phase(self, order == NCBB_GREEDY ? "greedy" : "search");
}

static void send_order(dcop_agent *self, const ncbb_state *state, int c, int order,
                       dcop_cost bound) {
    const ncbb_child *child = &state->children[c];
    size_t size = sizeof(order_message) + child->context_size * sizeof(int);
    order_message *message = dcop_alloc(self, 1, size);
    message->bound = bound;
    for (int i = 0; i < child->context_size; i++) {
        message->context[i] = child->context[i] < self->node->separator_size
                                  ? state->context[child->context[i]]
                                  : child->value;
    }
    dcop_send(self, self->node->children[c], order, message, size,
              dcop_wire_bytes(self, 1, child->context_size));
    dcop_release(self, message);
}

/* Tells those in child `c`'s subtree who share a constraint with this variable that it takes
 * `value` for them. Each answers with the rise of its lower bound. */
static void announce(dcop_agent *self, ncbb_state *state, int c, int value) {
    ncbb_child *child = &state->children[c];
    child->value = value;
    child->tried[value] = true;
    child->rises_due = child->listener_count;
    state->busy++;
    for (int i = 0; i < child->listener_count; i++) {
        dcop_send(self, child->listeners[i], NCBB_VALUE, &(value_message){value, c, state->order},
                  sizeof(value_message), dcop_wire_bytes(self, 0, 2));
    }
}

static void give_up(dcop_agent *self) {
    dcop_declare_infeasible(self);
    for (int c = 0; c < self->node->child_count; c++) {
        dcop_send(self, self->node->children[c], NCBB_INFEASIBLE, NULL, 0,
                  dcop_wire_bytes(self, 0, 0));
    }
    dcop_finish(self);
}

/* Keeps the best value for good, and has every subtree settle under it. */
static void settle(dcop_agent *self, ncbb_state *state) {
    state->settling = true;
    dcop_assign(self, state->best);
    for (int c = 0; c < self->node->child_count; c++) {
        announce(self, state, c, state->best);
    }
    dcop_finish(self);
}

/* The value of least known cost, or -1 if all have been tried. `tried` may be NULL. */
static int cheapest(const ncbb_state *state, const bool *tried) {
    int best = -1;
    for (int value = 0; value < state->eager.size; value++) {
        bool is_open = !tried || !tried[value];
        if (is_open && (best < 0 || state->costs[value] < state->costs[best])) {
            best = value;
        }
    }
    return best;
}

/* Every child is idle, so the order is carried out. Without a value below the bound, the answer is
 * only a lower bound. */
static void conclude(dcop_agent *self, ncbb_state *state) {
    bool exact = state->best >= 0;
    dcop_cost cost = state->costs[exact ? state->best : cheapest(state, NULL)];
    if (state->order == NCBB_SETTLE && exact) {
        settle(self, state);
    } else if (state->order == NCBB_SETTLE) {
        give_up(self);
    } else if (self->node->parent < 0) {
        /* The root's bound is one more than the greedy cost, so that the search finds that solution
         * again if none is better. */
        state->bound = dcop_cost_add(cost, 1);
        dcop_set_timer(self, 0, NCBB_SETTLE);
    } else {
        if (state->order == NCBB_SEARCH) {
            dcop_cache_put(self, &state->cache, state->context, (cached_cost){cost, exact});
        }
        dcop_send(self, self->node->parent, NCBB_RESULT, &cost, sizeof cost,
                  dcop_wire_bytes(self, 1, 0));
    }
}

/* Makes the value the best so far, if every subtree has answered for it and it is below the bound.
 * A subtree that was cut off has raised the cost to the bound, so a cost below it is exact. */
static void consider(const dcop_agent *self, ncbb_state *state, int value) {
    if (state->children_done[value] == self->node->child_count &&
        state->costs[value] < state->bound) {
        state->bound = state->costs[value];
        state->best = value;
    }
}

/* Gives child `c`'s subtree the next value that could still beat the bound, if there is one. */
static void try_next(dcop_agent *self, ncbb_state *state, int c) {
    int value = cheapest(state, state->children[c].tried);
    if (value >= 0 && state->costs[value] < state->bound) {
        announce(self, state, c, value);
    }
}

/* Starts to carry out an order: each subtree gets its first value. */
static void begin(dcop_agent *self, ncbb_state *state, int order, dcop_cost bound) {
    int size = state->eager.size;
    state->order = order;
    state->bound = bound;
    state->best = -1;
    dcop_charge(self, size, 0);
    dcop_eager_excess(self, &state->eager, state->costs);
    memset(state->children_done, 0, size * sizeof(int));

    int first = cheapest(state, NULL);
    if (order == NCBB_GREEDY) {
        /* The greedy pass tries only the cheapest value. */
        for (int value = 0; value < size; value++) {
            state->costs[value] = value == first ? state->costs[value] : DCOP_FORBIDDEN;
        }
        dcop_assign(self, first);
    }

    consider(self, state, first);
    for (int c = 0; c < self->node->child_count; c++) {
        memset(state->children[c].tried, 0, size);
        try_next(self, state, c);
    }
    if (state->busy == 0) {
        conclude(self, state);
    }
}

static void child_is_free(dcop_agent *self, ncbb_state *state, int c) {
    assert(state->busy > 0);
    state->busy--;
    try_next(self, state, c);
    if (state->busy == 0) {
        conclude(self, state);
    }
}

/* Once all of a subtree's rises are in, it is searched, unless they alone have reached the
 * bound. */
static void hear_rise(dcop_agent *self, ncbb_state *state, rise_message message) {
    ncbb_child *child = &state->children[message.child];
    dcop_cost *cost = &state->costs[child->value];
    if (!state->settling) {
        *cost = dcop_cost_add(*cost, message.rise);
    }
    assert(child->rises_due > 0);
    if (--child->rises_due > 0) {
        return;
    }

    if (state->settling) {
        send_order(self, state, message.child, NCBB_SETTLE, child->results[child->value] + 1);
    } else if (*cost < state->bound) {
        send_order(self, state, message.child,
                   state->order == NCBB_GREEDY ? NCBB_GREEDY : NCBB_SEARCH,
                   cost_left(state->bound, *cost));
    } else {
        child_is_free(self, state, message.child);
    }
}

static void hear_result(dcop_agent *self, ncbb_state *state, int c, dcop_cost result) {
    int value = state->children[c].value;
    state->children[c].results[value] = result;
    state->costs[value] = dcop_cost_add(state->costs[value], result);
    state->children_done[value]++;
    consider(self, state, value);
    child_is_free(self, state, c);
}

static void hear_order(dcop_agent *self, ncbb_state *state, int order,
                       const order_message *message) {
    memcpy(state->context, message->context, self->node->separator_size * sizeof(int));
    enter_phase(self, order);

    const cached_cost *known = NULL;
    if (order == NCBB_SEARCH && state->cache.capacity > 0) {
        dcop_charge(self, 1, 1); /* as published, a look-up counts as one check */
        known = dcop_cache_find(&state->cache, state->context);
    }
    if (known && (known->exact || known->cost >= message->bound)) {
        dcop_count(self, "cache_hits", 1);
        dcop_send(self, self->node->parent, NCBB_RESULT, &known->cost, sizeof known->cost,
                  dcop_wire_bytes(self, 1, 0));
    } else {
        begin(self, state, order, message->bound);
    }
}

static void discover(dcop_agent *self, ncbb_state *state, const dcop_message *message) {
    if (dcop_ncbb_discover(self, state, message) && self->node->parent < 0) {
        state->bound = DCOP_FORBIDDEN;
        dcop_set_timer(self, 0, NCBB_GREEDY);
    }
}

static void on_start(dcop_agent *self, void *memory) {
    ncbb_state *state = memory;
    dcop_phase(self, "context");
    dcop_eager_open(self, &state->eager);
    state->children = dcop_alloc(self, self->node->child_count, sizeof *state->children);
    state->context = dcop_alloc(self, self->node->separator_size, sizeof(int));
    state->costs = dcop_alloc(self, state->eager.size, sizeof *state->costs);
    state->children_done = dcop_alloc(self, state->eager.size, sizeof(int));
    discover(self, state, NULL);
}

static void on_message(dcop_agent *self, void *memory, const dcop_message *message) {
    ncbb_state *state = memory;
    if (message->kind == NCBB_CONTEXT) {
        discover(self, state, message);
    } else if (message->kind == NCBB_VALUE) {
        const value_message *news = message->data;
        enter_phase(self, news->order);
        rise_message answer = {dcop_eager_hear(self, &state->eager,
                                               dcop_separator_place(self, message->from),
                                               news->value),
                               news->child};
        dcop_send(self, message->from, NCBB_RISE, &answer, sizeof answer,
                  dcop_wire_bytes(self, 1, 1));
    } else if (message->kind == NCBB_RISE) {
        hear_rise(self, state, *(const rise_message *)message->data);
    } else if (message->kind == NCBB_RESULT) {
        hear_result(self, state, dcop_child_number(self, message->from),
                    *(const dcop_cost *)message->data);
    } else if (message->kind == NCBB_INFEASIBLE) {
        give_up(self);
    } else {
        hear_order(self, state, message->kind, message->data);
    }
}

/* The root's orders to itself. */
static void on_timer(dcop_agent *self, void *memory, int order) {
    ncbb_state *state = memory;
    enter_phase(self, order);
    begin(self, state, order, state->bound);
}

static bool prepare(dcop_setup *setup, dcop_error *error) {
    return DCOP_NEW_SHARED(setup, ncbb_settings, error);
}

const dcop_algorithm dcop_ncbb = {
    .name = "ncbb",
    .summary = "branch and bound with concurrent subtrees, eager bounds and a cache of any size",
    .citation =
        "Chechetka and Sycara, An Any-space Algorithm for Distributed Constraint Optimization",
    .options = options,
    .traits = DCOP_COMPLETE | DCOP_NEEDS_TREE | DCOP_TERMINATES | DCOP_ALLOWS_OVERTAKING,
    .kinds = "context|value|rise|result|infeasible|greedy|search|settle",
    .state_size = sizeof(ncbb_state),
    .prepare = prepare,
    .start = on_start,
    .message = on_message,
    .timer = on_timer};
