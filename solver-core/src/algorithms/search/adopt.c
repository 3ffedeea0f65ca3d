/* ADOPT: each variable keeps bounds on its children's subtrees, follows the value with the best
 * lower bound, and changes it only when that passes its threshold. */
#include "algorithms/builtin.h"
#include "algorithms/search/bounds.h"
#include "base/vector.h"

#include <string.h>

enum { VALUE, COST, THRESHOLD, TERMINATE };

typedef struct {
    dcop_cost lower, upper; /* a threshold is in `lower` */
    context_entry context[];
} report;

typedef struct {
    search_bounds bounds;
    /* The `_sent` bounds are those last sent to the parent. */
    dcop_cost threshold, lower_sent, upper_sent;
    bool may_end; /* it is the root, or its parent has ended */
    bool ended;
    report *outgoing;
} adopt_state;

static void send_report(dcop_agent *self, adopt_state *state, int to, int kind, dcop_cost lower,
                        dcop_cost upper) {
    int count = self->node->separator_size + (kind != COST);
    *state->outgoing = (report){lower, upper};
    memcpy(state->outgoing->context, state->bounds.context, count * sizeof(context_entry));
    dcop_send(self, to, kind, state->outgoing, sizeof(report) + count * sizeof(context_entry),
              dcop_wire_bytes(self, 1 + (kind == COST), 3 * (int64_t)count));
}

/* Each child gets its lower bound, and as much of the rest as its upper bound allows. */
static void allocate_threshold(dcop_agent *self, adopt_state *state, int value, bool is_news) {
    bool hopeless = state->threshold == DCOP_FORBIDDEN;
    dcop_cost rest =
        hopeless ? 0 : state->threshold - dcop_bound_at(self, &state->bounds, value, false);
    for (int c = 0; c < self->node->child_count; c++) {
        child_bounds *child = &state->bounds.children[c];
        dcop_cost extra = hopeless ? 0 : DCOP_MIN(rest, child->upper[value] - child->lower[value]);
        dcop_cost share = hopeless && state->ended ? DCOP_FORBIDDEN : child->lower[value] + extra;
        rest -= extra;
        if (is_news || state->ended || share != child->threshold_sent) {
            child->threshold_sent = share;
            send_report(self, state, self->node->children[c], state->ended ? TERMINATE : THRESHOLD,
                        share, 0);
        }
    }
}

/* A variable keeps its value while that value's lower bound is within the threshold. Once the
 * threshold has met the upper bound, the search below is over, and it takes the value that gave it.
 */
static int choose_value(const dcop_agent *self, const adopt_state *state, int hopeful, int safe) {
    int present = own_entry(self, &state->bounds)->value;
    if (state->threshold == dcop_bound_at(self, &state->bounds, safe, true)) {
        return safe;
    }
    return dcop_bound_at(self, &state->bounds, present, false) > state->threshold ? hopeful
                                                                                  : present;
}

/* Modi et al.'s procedure of this name, which runs after each batch of messages. */
static void backtrack(dcop_agent *self, void *memory) {
    adopt_state *state = memory;
    if (state->ended) {
        return;
    }
    dcop_bounds_refresh(self, &state->bounds);

    int hopeful = dcop_bounds_best_value(self, &state->bounds, false);
    int safe = dcop_bounds_best_value(self, &state->bounds, true);
    dcop_cost lower = dcop_bound_at(self, &state->bounds, hopeful, false);
    dcop_cost upper = dcop_bound_at(self, &state->bounds, safe, true);
    state->threshold = DCOP_MAX(lower, DCOP_MIN(state->threshold, upper));

    int value = choose_value(self, state, hopeful, safe);
    bool changes = value != own_entry(self, &state->bounds)->value;
    if (changes) {
        dcop_bounds_change_value(self, &state->bounds, VALUE, value);
    }
    dcop_assign(self, value);

    state->ended = state->may_end && state->threshold == upper;
    allocate_threshold(self, state, value, changes || state->bounds.context_is_news);
    bool has_news =
        state->bounds.context_is_news || lower != state->lower_sent || upper != state->upper_sent;
    if (state->ended) {
        dcop_finish(self);
    } else if (!state->may_end && has_news) {
        state->lower_sent = lower;
        state->upper_sent = upper;
        send_report(self, state, self->node->parent, COST, lower, upper);
    }
    state->bounds.context_is_news = false;
}

static void on_start(dcop_agent *self, void *memory) {
    adopt_state *state = memory;
    int places = self->node->separator_size + 1;
    *state = (adopt_state){
        .bounds = dcop_bounds_open(self),
        .may_end = self->node->parent < 0,
        .outgoing = dcop_alloc(self, 1, sizeof(report) + places * sizeof(context_entry))};
    backtrack(self, state);
}

static void hear_cost(dcop_agent *self, adopt_state *state, int from, const report *news,
                      int count) {
    child_bounds *child = &state->bounds.children[dcop_child_number(self, from)];
    int value = dcop_bounds_merge_child(self, &state->bounds, child, news->context, count);
    if (value >= 0) {
        child->lower[value] = DCOP_MAX(child->lower[value], news->lower);
        child->upper[value] = DCOP_MIN(child->upper[value], news->upper);
    }
}

static void on_message(dcop_agent *self, void *memory, const dcop_message *message) {
    adopt_state *state = memory;
    const report *news = message->data;
    int count =
        message->kind == VALUE ? 1 : (int)((message->size - sizeof *news) / sizeof(context_entry));
    dcop_charge(self, count, 0);
    if (message->kind == VALUE) {
        dcop_bounds_merge(self, &state->bounds, message->data, 1);
    } else if (message->kind == COST) {
        hear_cost(self, state, message->from, news, count);
    } else if (dcop_bounds_merge(self, &state->bounds, news->context, count)) {
        state->threshold = news->lower;
        state->may_end |= message->kind == TERMINATE;
    }
}

const dcop_algorithm dcop_adopt = {
    .name = "adopt",
    .summary = "asynchronous best-first search with thresholds, in little memory",
    .citation = "Modi, Shen, Tambe and Yokoo, ADOPT: Asynchronous Distributed Constraint "
                "Optimization with Quality Guarantees",
    .traits = DCOP_COMPLETE | DCOP_NEEDS_TREE | DCOP_TERMINATES,
    .kinds = "value|cost|threshold|terminate",
    .state_size = sizeof(adopt_state),
    .start = on_start,
    .message = on_message,
    .drained = backtrack};
