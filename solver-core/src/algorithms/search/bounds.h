/* What ADOPT and BnB-ADOPT keep: a context, and bounds on each child's subtree that hold in it.
 *
 * A context is always whole, starting from everyone's first value, and each value carries a count
 * of its changes, of which the higher wins. So a bound always belongs to one exact context, and a
 * message need only be sent when its content has changed. */
#pragma once

#include "algorithms/search/costs.h"

typedef struct {
    int variable, value, changes;
} context_entry;

typedef struct {
    /* Bounds on the child's subtree, for each of this variable's values. */
    dcop_cost *lower, *upper;
    bool *depends_on; /* for each place of the context: whether the child's reports name it */
    dcop_cost threshold_sent;
} child_bounds;

typedef struct {
    own_costs costs;
    context_entry *context; /* the separator's entries in its order, and then this variable's */
    dcop_cost *own;         /* for each own value: the cost of the own constraints in the context */
    child_bounds *children;
    bool own_is_stale;    /* a value has changed since `own` was filled */
    bool context_is_news; /* parent and children have not heard of the context yet */
} search_bounds;

search_bounds dcop_bounds_open(dcop_agent *self);

static inline context_entry *own_entry(const dcop_agent *self, const search_bounds *bounds) {
    return &bounds->context[self->node->separator_size];
}

/* Takes over the entries that are newer than its own, and forgets the bounds that rested on the old
 * values. Gives whether the sender's context then agrees with this one. */
bool dcop_bounds_merge(dcop_agent *self, search_bounds *bounds, const context_entry *entries,
                       int count);
/* The same for a child's context. Gives the own value that the child's bounds are for, or -1 if
 * they do not hold here. */
int dcop_bounds_merge_child(dcop_agent *self, search_bounds *bounds, child_bounds *child,
                            const context_entry *entries, int count);
/* Fills `own`, if it is stale. */
void dcop_bounds_refresh(dcop_agent *self, search_bounds *bounds);

/* The lower or upper bound on the cost of this variable's subtree, were it to take `value`. */
dcop_cost dcop_bound_at(const dcop_agent *self, const search_bounds *bounds, int value, bool upper);
/* The value with the least lower or upper bound. A tie goes to the present value. */
int dcop_bounds_best_value(dcop_agent *self, const search_bounds *bounds, bool upper);

/* Takes a value, and sends its entry to the pseudo-children. The children learn of it with their
 * thresholds. */
void dcop_bounds_change_value(dcop_agent *self, search_bounds *bounds, int kind, int value);
