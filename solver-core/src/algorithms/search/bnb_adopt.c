/* BnB-ADOPT: ADOPT's messages in a depth-first search. A variable keeps its value until that
 * value's lower bound reaches the best cost known, here or above.
 *
 * As in Gutierrez and Meseguer's BnB-ADOPT+, a message that repeats the last one is left out. A
 * child that has dropped its threshold therefore asks for it again. */
#include "algorithms/builtin.h"
#include "algorithms/options.h"
#include "algorithms/search/bounds.h"
#include "algorithms/search/solution.h"
#include "base/vector.h"

#include <math.h>
#include <string.h>

enum { VALUE, THRESHOLD, COST, SOLUTION };
enum { NOT_SENT = -1 };

typedef struct {
    subtree_rows subtrees;
    double error_of_value; /* the error that the answer may have, in the units of the file */
    dcop_cost error_bound; /* each tree's share of that error, as a cost */
    dcop_cost ceiling; /* from this cost of a tree on, the problem's bound may forbid the answer */
} bnb_shared;

typedef struct {
    dcop_cost threshold;
    context_entry parent;
    int unused; /* so that no byte is left unset */
} threshold_message;

/* The context is followed by the solution that has the upper bound, if that is finite. */
typedef struct {
    dcop_cost lower, upper;
    int wants_threshold;
    context_entry context[];
} cost_message;

typedef struct {
    search_bounds bounds;
    int size;       /* the number of variables in the subtree */
    int *solutions; /* for each own value: the subtree's solution that gives its upper bound */
    dcop_cost threshold, lower_sent, upper_sent;
    bool wants_threshold, ended;
    int reports;
    cost_message *outgoing;
} bnb_state;

static int *solution_at(const bnb_state *state, int value) {
    return state->solutions + (size_t)value * state->size;
}

/* A child's subtree is worth searching up to what the others' lower bounds leave of the limit. */
static void send_thresholds(dcop_agent *self, bnb_state *state, dcop_cost limit, bool is_news) {
    threshold_message message = {.parent = *own_entry(self, &state->bounds)};
    int value = message.parent.value;
    dcop_cost lower = dcop_bound_at(self, &state->bounds, value, false);
    for (int c = 0; c < self->node->child_count; c++) {
        child_bounds *child = &state->bounds.children[c];
        message.threshold = lower < limit ? cost_left(limit, lower - child->lower[value]) : 0;
        if (is_news || message.threshold != child->threshold_sent) {
            child->threshold_sent = message.threshold;
            dcop_send(self, self->node->children[c], THRESHOLD, &message, sizeof message,
                      dcop_wire_bytes(self, 1, 3));
        }
    }
}

static void send_cost(dcop_agent *self, bnb_state *state, dcop_cost lower, dcop_cost upper,
                      const int *solution) {
    if (!state->bounds.context_is_news && lower == state->lower_sent &&
        upper == state->upper_sent) {
        return;
    }
    int entries = self->node->separator_size;
    int values = upper == DCOP_FORBIDDEN ? 0 : state->size;
    cost_message *message = state->outgoing;
    message->lower = state->lower_sent = lower;
    message->upper = state->upper_sent = upper;
    message->wants_threshold = state->wants_threshold;
    memcpy(message->context, state->bounds.context, entries * sizeof(context_entry));
    memcpy(message->context + entries, solution, values * sizeof(int));
    dcop_send(self, self->node->parent, COST, message,
              sizeof *message + entries * sizeof(context_entry) + values * sizeof(int),
              dcop_wire_bytes(self, 2, 1 + 3 * (int64_t)entries + values));
    state->bounds.context_is_news = state->wants_threshold = false;
}

/* The root's bounds hold for good. It ends the search once they are close enough. */
static void judge(dcop_agent *self, bnb_state *state, dcop_cost lower, dcop_cost upper,
                  const int *solution) {
    if (upper < state->upper_sent) {
        state->upper_sent = upper;
        dcop_report_solution(self, &state->reports, solution);
    }
    const bnb_shared *shared = self->shared;
    bool solved = upper != DCOP_FORBIDDEN;
    state->ended =
        lower == upper || (upper < shared->ceiling && upper - lower <= shared->error_bound);
    if (state->ended && lower < upper) {
        dcop_doubt_optimum(self);
    }
    if (state->ended) {
        dcop_end_with_solution(self, SOLUTION, solved ? solution : NULL);
    }
}

/* Runs after each batch of messages. */
static void backtrack(dcop_agent *self, void *memory) {
    bnb_state *state = memory;
    search_bounds *bounds = &state->bounds;
    if (state->ended) {
        return;
    }
    bool starts_afresh = bounds->own_is_stale;
    dcop_bounds_refresh(self, bounds);
    int hopeful = dcop_bounds_best_value(self, bounds, false);
    int safe = dcop_bounds_best_value(self, bounds, true);
    dcop_cost lower = dcop_bound_at(self, bounds, hopeful, false);
    dcop_cost upper = dcop_bound_at(self, bounds, safe, true);
    if (self->node->parent < 0) {
        judge(self, state, lower, upper, solution_at(state, safe));
    } else {
        send_cost(self, state, lower, upper, solution_at(state, safe));
    }
    if (state->ended) {
        return;
    }

    dcop_cost limit = DCOP_MIN(state->threshold, upper);
    int present = own_entry(self, bounds)->value;
    bool changes = hopeful != present &&
                   (starts_afresh || dcop_bound_at(self, bounds, present, false) >= limit);
    if (changes) {
        dcop_bounds_change_value(self, bounds, VALUE, hopeful);
    }
    send_thresholds(self, state, limit, changes);
}

static void hear_cost(dcop_agent *self, bnb_state *state, int from, const cost_message *news) {
    child_bounds *child = &state->bounds.children[dcop_child_number(self, from)];
    int entries = subtrees_of(self)->nodes[from].separator_size;
    dcop_charge(self, entries, 0);
    if (news->wants_threshold) {
        child->threshold_sent = NOT_SENT;
    }
    int value = dcop_bounds_merge_child(self, &state->bounds, child, news->context, entries);
    if (value < 0) {
        return;
    }
    child->lower[value] = DCOP_MAX(child->lower[value], news->lower);
    if (news->upper < child->upper[value]) {
        child->upper[value] = news->upper;
        memcpy(solution_at(state, value) + place_below(self, from), news->context + entries,
               subtree_size(self, from) * sizeof(int));
    }
}

static void on_message(dcop_agent *self, void *memory, const dcop_message *message) {
    bnb_state *state = memory;
    search_bounds *bounds = &state->bounds;
    if (message->kind == SOLUTION) {
        state->ended = true;
        dcop_hear_solution(self, message);
        return;
    }

    /* Clearing the mark shows whether this very message changes the context. */
    bool was_stale = bounds->own_is_stale;
    bounds->own_is_stale = false;
    const threshold_message *news = message->data;
    if (message->kind == COST) {
        hear_cost(self, state, message->from, message->data);
    } else {
        dcop_charge(self, 1, 0);
        dcop_bounds_merge(self, bounds, message->kind == VALUE ? message->data : &news->parent, 1);
    }

    /* A threshold holds only in the context for which it was sent. */
    if (message->kind == THRESHOLD) {
        state->threshold = news->threshold;
        state->wants_threshold = false;
    } else if (bounds->own_is_stale) {
        state->threshold = DCOP_FORBIDDEN;
        state->wants_threshold = self->node->child_count > 0;
    }
    bounds->own_is_stale |= was_stale;
}

static void on_start(dcop_agent *self, void *memory) {
    bnb_state *state = memory;
    int size = subtree_size(self, self->id);
    size_t message_size = sizeof(cost_message) + size * sizeof(int) +
                          self->node->separator_size * sizeof(context_entry);
    *state =
        (bnb_state){.bounds = dcop_bounds_open(self),
                    .size = size,
                    .solutions = dcop_alloc(self, self->variable->domain->size, size * sizeof(int)),
                    .threshold = DCOP_FORBIDDEN,
                    .upper_sent = DCOP_FORBIDDEN,
                    .outgoing = dcop_alloc(self, 1, message_size)};
    for (int value = 0; value < self->variable->domain->size; value++) {
        solution_at(state, value)[0] = value;
    }
    for (int c = 0; c < self->node->child_count; c++) {
        state->bounds.children[c].threshold_sent = DCOP_FORBIDDEN;
    }
    backtrack(self, state);
}

/* An answer within the error bound is of no use if the problem's own bound forbids it. The roots of
 * several pieces do not know each other's costs, so under such a bound they search to the end. */
static dcop_cost ceiling_of(const dcop_setup *setup) {
    const dcop_problem *problem = setup->problem;
    if (problem->bound == DCOP_FORBIDDEN) {
        return DCOP_FORBIDDEN;
    }
    int roots = 0;
    for (int v = 0; v < problem->variable_count; v++) {
        roots += setup->nodes[v].parent < 0;
    }
    dcop_cost least = problem->constant;
    for (int i = 0; i < problem->constraint_count; i++) {
        least += problem->constraints[i].table->least;
    }
    return roots == 1 && least < problem->bound ? problem->bound - least : 0;
}

static bool prepare(dcop_setup *setup, dcop_error *error) {
    bnb_shared *shared = DCOP_NEW_SHARED(setup, bnb_shared, error);
    if (!shared || !dcop_list_subtrees(setup, error)) {
        return false;
    }
    /* The errors of the graph's pieces add up, so they share the bound. */
    int trees = 0;
    for (int v = 0; v < setup->problem->variable_count; v++) {
        trees += setup->nodes[v].parent < 0 && setup->nodes[v].child_count > 0;
    }
    double share = dcop_in_cost_units(setup->problem, shared->error_of_value) / DCOP_MAX(trees, 1);
    shared->error_bound = (dcop_cost)fmin(share, 0x1p62);
    shared->ceiling = ceiling_of(setup);
    return true;
}

static const dcop_option options[] = {
    {"error-bound", DCOP_REAL, "0", 0, 1e18, NULL,
     "end once the answer is proved to be within this much of the optimum's value",
     DCOP_FIELD(bnb_shared, error_of_value)},
    {0}};

const dcop_algorithm dcop_bnb_adopt = {
    .name = "bnb-adopt",
    .summary = "asynchronous depth-first branch and bound, optionally within an error bound",
    .citation = "Yeoh, Felner and Koenig, BnB-ADOPT: An Asynchronous Branch-and-Bound DCOP "
                "Algorithm",
    .options = options,
    .traits = DCOP_COMPLETE | DCOP_ANYTIME | DCOP_NEEDS_TREE | DCOP_TERMINATES,
    .kinds = "value|threshold|cost|solution",
    .state_size = sizeof(bnb_state),
    .prepare = prepare,
    .start = on_start,
    .message = on_message,
    .drained = backtrack};
