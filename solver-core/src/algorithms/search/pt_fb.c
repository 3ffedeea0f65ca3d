/* PT-FB: branch and bound on a pseudo-tree, with forward bounding.
 *
 * Each child's subtree is a branch, and goes through its parent's values at its own pace. Before a
 * branch is searched under a value, the parent's neighbours in it give lower bounds on their own
 * costs. Whatever one branch turns out to cost is taken off the bounds of those still searching.
 *
 * A better solution goes at once to its collector: the nearest ancestor that has several children,
 * or else the root. The chain of variables in between hears of it when the search backtracks. */
#include "algorithms/builtin.h"
#include "algorithms/search/costs.h"
#include "algorithms/search/forward.h"
#include "algorithms/search/solution.h"
#include "base/vector.h"

#include <assert.h>
#include <string.h>

enum { SEARCH, BACKTRACK, BOUND_REQUEST, BOUND_REPORT, SOLUTION, UPPER_BOUND, REDUCE_BOUND };

/* The chain from just below the collector down to a variable's parent. */
typedef struct {
    dcop_cost cost;
    int collector, length;
    uint64_t search; /* the collector's number for the search of this chain */
} chain_head;

/* A REDUCE_BOUND is this alone. It and UPPER_BOUND may outlast their search, hence the number. */
typedef struct {
    dcop_cost bound;
    uint64_t search;
} limit;

typedef struct {
    limit limit;
    chain_head chain;
    dcop_cost lower[]; /* for each variable of the subtree; the chain's values follow */
} search_message;

/* A BACKTRACK or an UPPER_BOUND. */
typedef struct {
    dcop_cost cost; /* forbidden, with no solution, if nothing beats the bound */
    uint64_t search;
    int top; /* the root of the subtree that is solved */
    int solution[];
} finding;

typedef struct {
    int turn, value; /* `value` is the parent's, and `turn` its place in the parent's order */
    int reports_due;
    bool is_searching;
    limit limit;              /* the branch's bound, as far as the branch has been told */
    dcop_cost *lower, *upper; /* bounds on the branch's cost, for each of the parent's values */
} branch;

typedef struct {
    dcop_cost lower; /* the own cost, and all the branches' lower bounds */
    dcop_cost upper; /* the own cost, and the upper bounds of the solved branches */
    int unsolved;    /* how many branches have no solution under this value yet */
    int *solution;   /* the subtree's, filled in for the solved branches */
} value_bounds;

typedef struct {
    forward_costs forward;
    bool cheapest_first;
    int size;       /* the number of variables in the subtree */
    int *branch_of; /* for each place in the subtree: the branch that it lies in */
    branch *branches;
    int open_branches;
    int deep_searches; /* the searches under way in branches that are more than a leaf */

    /* Of the present search. */
    limit limit;
    chain_head chain;
    int *chain_values;
    dcop_cost *inherited; /* for each place in the subtree: the lower bound that the parent sent */
    dcop_cost *lower;     /* the same under the value that the place's branch is trying */
    dcop_cost *untried;   /* each value's own cost; forbidden once it is in the order */
    int *order;
    int ordered;
    value_bounds *values;
    finding *best;

    int reports;
    void *outgoing;
} pt_fb_state;

static bool is_collector(const dcop_agent *self) {
    return self->node->parent < 0 || self->node->child_count > 1;
}

static dcop_cost sum_over(const dcop_agent *self, const dcop_cost *by_place, int child) {
    dcop_cost sum = 0;
    for (int i = 0; i < subtree_size(self, child); i++) {
        sum = dcop_cost_add(sum, by_place[place_below(self, child) + i]);
    }
    return sum;
}

static void send_finding(dcop_agent *self, int to, int kind, const finding *found) {
    int count = found->cost == DCOP_FORBIDDEN ? 0 : subtree_size(self, found->top);
    dcop_send(self, to, kind, found, sizeof *found + count * sizeof(int),
              dcop_wire_bytes(self, 1, count + (kind == UPPER_BOUND)));
}

static void tell_collector(dcop_agent *self, const pt_fb_state *state) {
    const subtree_rows *subtrees = subtrees_of(self);
    const chain_head *chain = &state->chain;
    finding *news = state->outgoing;
    *news = (finding){chain->cost + state->best->cost, chain->search,
                      subtrees->row[subtrees->places[self->id] - chain->length]};
    memcpy(news->solution, state->chain_values, chain->length * sizeof(int));
    memcpy(news->solution + chain->length, state->best->solution, state->size * sizeof(int));
    send_finding(self, chain->collector, UPPER_BOUND, news);
}

static void keep_if_better(dcop_agent *self, pt_fb_state *state, const value_bounds *value) {
    if (value->unsolved > 0 || value->upper >= state->limit.bound) {
        return;
    }
    state->limit.bound = state->best->cost = value->upper;
    memcpy(state->best->solution, value->solution, state->size * sizeof(int));

    /* A leaf just below its collector is about to say the same as it backtracks. */
    bool is_far_leaf = self->node->child_count == 0 && state->chain.length > 0;
    if (self->node->parent < 0) {
        dcop_report_solution(self, &state->reports, state->best->solution);
    } else if (is_collector(self) || is_far_leaf) {
        tell_collector(self, state);
    }
}

static void conclude(dcop_agent *self, const pt_fb_state *state) {
    if (self->node->parent >= 0) {
        send_finding(self, self->node->parent, BACKTRACK, state->best);
    } else {
        bool found = state->best->cost != DCOP_FORBIDDEN;
        dcop_end_with_solution(self, SOLUTION, found ? state->best->solution : NULL);
    }
}

static bool is_promising(const pt_fb_state *state, int value) {
    return state->values[value].lower < state->limit.bound;
}

/* A branch may use up all that the lower bounds of the others leave. */
static dcop_cost allowance(const pt_fb_state *state, const branch *own) {
    dcop_cost others = state->values[own->value].lower - own->lower[own->value];
    return is_promising(state, own->value) ? cost_left(state->limit.bound, others) : 0;
}

static void raise_lower(pt_fb_state *state, branch *own, dcop_cost lower) {
    dcop_cost *total = &state->values[own->value].lower;
    *total = dcop_cost_add(cost_left(*total, own->lower[own->value]), lower);
    own->lower[own->value] = lower;
}

/* A leaf answers at once, so a reduced bound would come too late for it. */
static void reduce_bounds(dcop_agent *self, pt_fb_state *state) {
    for (int c = 0; state->deep_searches > 0 && c < self->node->child_count; c++) {
        branch *own = &state->branches[c];
        int child = self->node->children[c];
        if (own->is_searching && subtree_size(self, child) > 1 &&
            allowance(state, own) < own->limit.bound) {
            own->limit.bound = allowance(state, own);
            dcop_send(self, child, REDUCE_BOUND, &own->limit, sizeof own->limit,
                      dcop_wire_bytes(self, 1, 1));
        }
    }
}

static void search_branch(dcop_agent *self, pt_fb_state *state, int c) {
    branch *own = &state->branches[c];
    int child = self->node->children[c];
    int size = subtree_size(self, child);
    own->is_searching = true;
    state->deep_searches += size > 1;
    own->limit = (limit){allowance(state, own), own->limit.search + 1};

    search_message *order = state->outgoing;
    int *values = (int *)(order->lower + size);
    order->limit = own->limit;
    memcpy(order->lower, state->lower + place_below(self, child), size * sizeof(dcop_cost));
    if (is_collector(self)) {
        order->chain = (chain_head){.collector = self->id, .search = own->limit.search};
    } else {
        order->chain = state->chain;
        order->chain.cost += dcop_forward_totals(self, &state->forward)[own->value];
        memcpy(values, state->chain_values, state->chain.length * sizeof(int));
        values[order->chain.length++] = own->value;
    }
    int length = order->chain.length;
    dcop_send(self, child, SEARCH, order,
              sizeof *order + size * sizeof(dcop_cost) + length * sizeof(int),
              dcop_wire_bytes(self, 1 + size, 3 + length));
}

/* All branches take the values in one order, which grows as the quickest of them needs it. */
static int value_at_turn(dcop_agent *self, pt_fb_state *state, int turn) {
    if (turn == state->ordered) {
        int value =
            dcop_next_value(self, state->untried, state->limit.bound, state->cheapest_first);
        if (value < 0) {
            return -1;
        }
        state->untried[value] = DCOP_FORBIDDEN;
        state->order[state->ordered++] = value;
    }
    return state->order[turn];
}

static void request_bounds(dcop_agent *self, pt_fb_state *state, int c) {
    branch *own = &state->branches[c];
    int first = place_below(self, self->node->children[c]);
    int end = first + subtree_size(self, self->node->children[c]);
    for (int place = first; place < end; place++) {
        int descendant = subtrees_of(self)->row[subtrees_of(self)->places[self->id] + place];
        state->lower[place] = state->inherited[place];
        if (dcop_neighbour_place(self, descendant) >= 0) {
            own->reports_due++;
            dcop_send(self, descendant, BOUND_REQUEST, &own->value, sizeof own->value,
                      dcop_wire_bytes(self, 0, 1));
        }
    }
}

/* Takes a branch to its next value that may still beat the bound. */
static void advance(dcop_agent *self, pt_fb_state *state, int c) {
    branch *own = &state->branches[c];
    do {
        own->value = value_at_turn(self, state, ++own->turn);
    } while (own->value >= 0 && !is_promising(state, own->value));

    if (own->value >= 0) {
        request_bounds(self, state, c);
        if (own->reports_due == 0) {
            search_branch(self, state, c);
        }
    } else if (--state->open_branches == 0) {
        conclude(self, state);
    }
}

static void reset_bounds(dcop_agent *self, pt_fb_state *state) {
    int size = self->variable->domain->size;
    memcpy(state->untried, dcop_forward_totals(self, &state->forward), size * sizeof(dcop_cost));
    for (int v = 0; v < size; v++) {
        state->values[v].lower = state->values[v].upper = state->untried[v];
        state->values[v].unsolved = self->node->child_count;
    }
    for (int c = 0; c < self->node->child_count; c++) {
        branch *own = &state->branches[c];
        dcop_cost lower = sum_over(self, state->inherited, self->node->children[c]);
        own->turn = -1;
        for (int v = 0; v < size; v++) {
            own->lower[v] = lower;
            own->upper[v] = DCOP_FORBIDDEN;
            state->values[v].lower = dcop_cost_add(state->values[v].lower, lower);
        }
    }
}

static void begin(dcop_agent *self, pt_fb_state *state) {
    reset_bounds(self, state);
    state->best->cost = DCOP_FORBIDDEN;
    state->ordered = 0;
    state->open_branches = self->node->child_count;
    for (int c = 0; c < self->node->child_count; c++) {
        advance(self, state, c);
    }
    if (self->node->child_count == 0) {
        keep_if_better(self, state, &state->values[dcop_cheapest_value(self, state->untried)]);
        conclude(self, state);
    }
}

static void hear_search(dcop_agent *self, pt_fb_state *state, const search_message *order) {
    state->limit = order->limit;
    state->chain = order->chain;
    memcpy(state->inherited, order->lower, state->size * sizeof(dcop_cost));
    memcpy(state->chain_values, order->lower + state->size, order->chain.length * sizeof(int));
    begin(self, state);
}

static void hear_report(dcop_agent *self, pt_fb_state *state, int from, dcop_cost lower) {
    int c = state->branch_of[place_below(self, from)];
    branch *own = &state->branches[c];
    state->lower[place_below(self, from)] = lower;
    assert(own->reports_due > 0);
    if (--own->reports_due > 0) {
        return;
    }
    raise_lower(state, own, sum_over(self, state->lower, self->node->children[c]));
    if (is_promising(state, own->value)) {
        search_branch(self, state, c);
    } else {
        advance(self, state, c);
    }
}

static void improve_upper(dcop_agent *self, pt_fb_state *state, branch *own, const finding *found) {
    value_bounds *value = &state->values[own->value];
    dcop_cost *upper = &own->upper[own->value];
    if (found->cost >= *upper) {
        return;
    }
    value->unsolved -= *upper == DCOP_FORBIDDEN;
    value->upper += *upper == DCOP_FORBIDDEN ? found->cost : found->cost - *upper;
    *upper = found->cost;
    own->limit.bound = DCOP_MIN(own->limit.bound, found->cost);
    memcpy(value->solution + place_below(self, found->top), found->solution,
           subtree_size(self, found->top) * sizeof(int));
    keep_if_better(self, state, value);
}

/* What a branch ends with is its least cost, unless that is beyond its allowance. In that case the
 * value cannot beat the bound, and too high a lower bound does no harm. */
static void hear_finding(dcop_agent *self, pt_fb_state *state, int kind, const finding *found) {
    int c = state->branch_of[place_below(self, found->top)];
    branch *own = &state->branches[c];
    if (kind == BACKTRACK) {
        assert(own->is_searching);
        own->is_searching = false;
        state->deep_searches -= subtree_size(self, found->top) > 1;
        improve_upper(self, state, own, found);
        raise_lower(state, own, found->cost);
        advance(self, state, c);
    } else if (own->is_searching && found->search == own->limit.search) {
        improve_upper(self, state, own, found);
    }
}

static void hear_limit(pt_fb_state *state, const limit *reduced) {
    if (reduced->search == state->limit.search) {
        state->limit.bound = DCOP_MIN(state->limit.bound, reduced->bound);
    }
}

static void on_message(dcop_agent *self, void *memory, const dcop_message *message) {
    pt_fb_state *state = memory;
    if (message->kind == SEARCH) {
        hear_search(self, state, message->data);
    } else if (message->kind == BOUND_REQUEST) {
        dcop_cost lower =
            dcop_forward_assign(self, &state->forward, message->from, *(const int *)message->data);
        dcop_send(self, message->from, BOUND_REPORT, &lower, sizeof lower,
                  dcop_wire_bytes(self, 1, 0));
    } else if (message->kind == BOUND_REPORT) {
        hear_report(self, state, message->from, *(const dcop_cost *)message->data);
    } else if (message->kind == REDUCE_BOUND) {
        hear_limit(state, message->data);
    } else if (message->kind == SOLUTION) {
        dcop_hear_solution(self, message);
    } else {
        hear_finding(self, state, message->kind, message->data);
    }
    reduce_bounds(self, state);
}

static void set_up_branches(dcop_agent *self, pt_fb_state *state) {
    size_t values = self->variable->domain->size;
    state->branches = dcop_alloc(self, self->node->child_count, sizeof(branch));
    state->branch_of = dcop_alloc(self, state->size, sizeof(int));
    for (int c = 0; c < self->node->child_count; c++) {
        int child = self->node->children[c];
        state->branches[c].lower = dcop_alloc(self, values, 2 * sizeof(dcop_cost));
        state->branches[c].upper = state->branches[c].lower + values;
        for (int i = 0; i < subtree_size(self, child); i++) {
            state->branch_of[place_below(self, child) + i] = c;
        }
    }
}

static void on_start(dcop_agent *self, void *memory) {
    pt_fb_state *state = memory;
    int values = self->variable->domain->size;
    int size = subtree_size(self, self->id);
    size_t path_bytes = ((size_t)self->node->level + 1) * sizeof(int);
    *state =
        (pt_fb_state){.forward = dcop_forward_open(self, uses_heuristics(self)),
                      .cheapest_first = uses_heuristics(self),
                      .size = size,
                      .limit.bound = DCOP_FORBIDDEN,
                      .chain_values = dcop_alloc(self, 1, path_bytes),
                      .inherited = dcop_alloc(self, size, sizeof(dcop_cost)),
                      .lower = dcop_alloc(self, size, sizeof(dcop_cost)),
                      .untried = dcop_alloc(self, values, sizeof(dcop_cost)),
                      .order = dcop_alloc(self, values, sizeof(int)),
                      .values = dcop_alloc(self, values, sizeof(value_bounds)),
                      .best = dcop_alloc(self, 1, sizeof(finding) + size * sizeof(int)),
                      .outgoing = dcop_alloc(
                          self, 1, sizeof(search_message) + size * sizeof(dcop_cost) + path_bytes)};
    state->best->top = self->id;
    int *solutions = dcop_alloc(self, values, size * sizeof(int));
    for (int v = 0; v < values; v++) {
        state->values[v].solution = solutions + (size_t)v * size;
        state->values[v].solution[0] = v;
    }
    set_up_branches(self, state);
    if (self->node->parent < 0) {
        begin(self, state);
    }
}

static const dcop_option options[] = {SEARCH_HEURISTICS_OPTION, {0}};

const dcop_algorithm dcop_pt_fb = {
    .name = "pt-fb",
    .summary = "branch and bound in concurrent subtrees, with lower bounds from the descendants",
    .citation = "Litov and Meisels, Forward Bounding on Pseudo-trees for DCOPs and ADCOPs",
    .options = options,
    .traits =
        DCOP_COMPLETE | DCOP_ANYTIME | DCOP_NEEDS_TREE | DCOP_TERMINATES | DCOP_ALLOWS_OVERTAKING,
    .revision = 1,
    .kinds = "search|backtrack|bound-request|bound-report|solution|upper-bound|reduce-bound",
    .state_size = sizeof(pt_fb_state),
    .prepare = dcop_prepare_subtrees,
    .start = on_start,
    .message = on_message};
