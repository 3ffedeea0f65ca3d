/* ADOPT: each variable keeps bounds on its children's subtrees, follows the value with the best
 * lower bound, and changes it only when that passes its threshold.
 *
 * A context here is always whole, starting from everyone's first value, and each value carries a
 * count of its changes, of which the higher wins. So a bound always belongs to one exact context,
 * and a message need only be sent when its content has changed. */
#include "algorithms/builtin.h"
#include "algorithms/search/costs.h"
#include "base/vector.h"

#include <string.h>

enum { VALUE, COST, THRESHOLD, TERMINATE };

typedef struct {
    int variable, value, changes;
} context_entry;

typedef struct {
    dcop_cost lower, upper; /* a threshold is in `lower` */
    context_entry context[];
} report;

typedef struct {
    dcop_cost *lower, *upper; /* for each value */
    bool *depends_on;         /* for each place; known from its first COST */
    dcop_cost threshold_sent;
} child_bounds;

typedef struct {
    own_costs costs;
    context_entry *context; /* by place, with this variable's own last */
    dcop_cost *own;         /* for each value */
    child_bounds *children;
    dcop_cost threshold, lower_sent, upper_sent;
    bool own_is_stale;    /* the context has changed since `own` was filled */
    bool context_is_news; /* parent and children have not heard of that yet */
    bool may_end;         /* it is the root, or its parent has ended */
    bool ended;
    report *outgoing;
} adopt_state;

/* Resets a child's bounds to those that hold in any context. */
static void forget(const dcop_agent *self, child_bounds *child) {
    for (int value = 0; value < self->variable->domain->size; value++) {
        child->lower[value] = 0;
        child->upper[value] = DCOP_FORBIDDEN;
    }
}

/* Takes over the entries that are newer than its own, and forgets the bounds that rested on the old
 * values. Gives whether the sender's context then agrees with this one. */
static bool merge(dcop_agent *self, adopt_state *state, const context_entry *entries, int count) {
    bool agrees = true;
    for (const context_entry *entry = entries; entry < entries + count; entry++) {
        int place = entry->variable == self->id ? -1 : dcop_separator_place(self, entry->variable);
        if (place < 0) {
            continue;
        }
        context_entry *known = &state->context[place];
        if (entry->changes > known->changes) {
            for (int c = 0; entry->value != known->value && c < self->node->child_count; c++) {
                if (state->children[c].depends_on[place]) {
                    forget(self, &state->children[c]);
                }
            }
            state->own_is_stale |= entry->value != known->value;
            state->context_is_news = true;
            *known = *entry;
        }
        agrees &= entry->value == known->value;
    }
    return agrees;
}

static void refresh_own_costs(dcop_agent *self, adopt_state *state) {
    for (int place = 0; place < self->node->separator_size; place++) {
        state->costs.values[place] = state->context[place].value;
    }
    for (int value = 0; value < self->variable->domain->size; value++) {
        state->own[value] = 0;
        for (int i = 0; i < state->costs.count; i++) {
            state->own[value] =
                dcop_cost_add(state->own[value],
                              dcop_own_cost(self, &state->costs, &state->costs.items[i], value));
        }
    }
    state->own_is_stale = false;
}

/* The lower or upper bound on the cost of this variable's subtree, were it to take `value`. */
static dcop_cost bound_at(const dcop_agent *self, const adopt_state *state, int value, bool upper) {
    dcop_cost bound = state->own[value];
    for (int c = 0; c < self->node->child_count; c++) {
        bound = dcop_cost_add(bound,
                              (upper ? state->children[c].upper : state->children[c].lower)[value]);
    }
    return bound;
}

/* The value with the least lower or upper bound. A tie goes to the present value. */
static int best_value(dcop_agent *self, const adopt_state *state, bool upper) {
    int best = state->context[self->node->separator_size].value;
    dcop_cost least = bound_at(self, state, best, upper);
    for (int value = 0; value < self->variable->domain->size; value++) {
        dcop_cost bound = bound_at(self, state, value, upper);
        best = bound < least ? value : best;
        least = DCOP_MIN(least, bound);
    }
    dcop_charge(self, self->variable->domain->size, 0);
    return best;
}

static void send_report(dcop_agent *self, adopt_state *state, int to, int kind, dcop_cost lower,
                        dcop_cost upper) {
    int count = self->node->separator_size + (kind != COST);
    *state->outgoing = (report){lower, upper};
    memcpy(state->outgoing->context, state->context, count * sizeof(context_entry));
    dcop_send(self, to, kind, state->outgoing, sizeof(report) + count * sizeof(context_entry),
              dcop_wire_bytes(self, 1 + (kind == COST), 3 * (int64_t)count));
}

/* Tells the pseudo-children of the new value. The children learn of it with their thresholds. */
static void change_value(dcop_agent *self, adopt_state *state, int value) {
    context_entry *own = &state->context[self->node->separator_size];
    own->value = value;
    own->changes++;
    for (int i = 0; i < self->variable->neighbour_count; i++) {
        int neighbour = self->variable->neighbours[i];
        if (dcop_child_number(self, neighbour) < 0 && dcop_separator_place(self, neighbour) < 0) {
            dcop_send(self, neighbour, VALUE, own, sizeof *own, dcop_wire_bytes(self, 0, 3));
        }
    }
}

/* Each child gets its lower bound, and as much of the rest as its upper bound allows. */
static void allocate_threshold(dcop_agent *self, adopt_state *state, int value, bool is_news) {
    bool hopeless = state->threshold == DCOP_FORBIDDEN;
    dcop_cost rest = hopeless ? 0 : state->threshold - bound_at(self, state, value, false);
    for (int c = 0; c < self->node->child_count; c++) {
        child_bounds *child = &state->children[c];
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
    int present = state->context[self->node->separator_size].value;
    if (state->threshold == bound_at(self, state, safe, true)) {
        return safe;
    }
    return bound_at(self, state, present, false) > state->threshold ? hopeful : present;
}

/* The paper's procedure of this name, which runs after each batch of messages. */
static void backtrack(dcop_agent *self, void *memory) {
    adopt_state *state = memory;
    if (state->ended) {
        return;
    }
    if (state->own_is_stale) {
        refresh_own_costs(self, state);
    }

    int hopeful = best_value(self, state, false);
    int safe = best_value(self, state, true);
    dcop_cost lower = bound_at(self, state, hopeful, false);
    dcop_cost upper = bound_at(self, state, safe, true);
    state->threshold = DCOP_MAX(lower, DCOP_MIN(state->threshold, upper));

    int value = choose_value(self, state, hopeful, safe);
    bool changes = value != state->context[self->node->separator_size].value;
    if (changes) {
        change_value(self, state, value);
    }
    dcop_assign(self, value);

    state->ended = state->may_end && state->threshold == upper;
    allocate_threshold(self, state, value, changes || state->context_is_news);
    bool has_news =
        state->context_is_news || lower != state->lower_sent || upper != state->upper_sent;
    if (state->ended) {
        dcop_finish(self);
    } else if (!state->may_end && has_news) {
        state->lower_sent = lower;
        state->upper_sent = upper;
        send_report(self, state, self->node->parent, COST, lower, upper);
    }
    state->context_is_news = false;
}

static void on_start(dcop_agent *self, void *memory) {
    adopt_state *state = memory;
    int places = self->node->separator_size + 1;
    int size = self->variable->domain->size;
    *state = (adopt_state){
        .costs = dcop_own_costs(self),
        .context = dcop_alloc(self, places, sizeof(context_entry)),
        .own = dcop_alloc(self, size, sizeof(dcop_cost)),
        .children = dcop_alloc(self, self->node->child_count, sizeof(child_bounds)),
        .own_is_stale = true,
        .context_is_news = true,
        .may_end = self->node->parent < 0,
        .outgoing = dcop_alloc(self, 1, sizeof(report) + places * sizeof(context_entry))};

    for (int place = 0; place < places; place++) {
        state->context[place].variable =
            place < self->node->separator_size ? self->node->separator[place] : self->id;
    }
    for (child_bounds *child = state->children; child < state->children + self->node->child_count;
         child++) {
        child->lower = dcop_alloc(self, size, 2 * sizeof(dcop_cost));
        child->upper = child->lower + size;
        child->depends_on = dcop_alloc(self, places, sizeof(bool));
        forget(self, child);
    }
    backtrack(self, state);
}

static void hear_cost(dcop_agent *self, adopt_state *state, int from, const report *news,
                      int count) {
    child_bounds *child = &state->children[dcop_child_number(self, from)];
    for (int i = 0; i < count; i++) {
        child->depends_on[dcop_separator_place(self, news->context[i].variable)] = true;
    }
    if (merge(self, state, news->context, count)) {
        int value = news->context[count - 1].value; /* a child's separator ends with its parent */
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
        merge(self, state, message->data, 1);
    } else if (message->kind == COST) {
        hear_cost(self, state, message->from, news, count);
    } else if (merge(self, state, news->context, count)) {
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
    .state_size = sizeof(adopt_state),
    .start = on_start,
    .message = on_message,
    .drained = backtrack};
