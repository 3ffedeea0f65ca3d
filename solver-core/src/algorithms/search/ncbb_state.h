/* One variable in NCBB. A subtree's cost is always net of the lower bounds that its variables have
 * already given to the ancestors, so it depends on the context alone, and can be cached. */
#pragma once

#include "algorithms/search/cache.h"
#include "algorithms/search/eager.h"

enum {
    NCBB_CONTEXT,
    NCBB_VALUE,
    NCBB_RISE,
    NCBB_RESULT,
    NCBB_INFEASIBLE,
    /* Orders to a subtree: */
    NCBB_GREEDY, /* find the cost of each variable's first choice */
    NCBB_SEARCH, /* find the least cost below the bound, or show that there is none */
    NCBB_SETTLE  /* search once more, and keep the best value */
};

typedef struct {
    double cache_factor;
} ncbb_settings;

/* A tie says that a descendant is the lowest variable of a constraint with an ancestor. */
typedef struct {
    int ancestor, ancestor_size, descendant;
} ncbb_tie;

typedef struct {
    int tie_count, listener_count, context_size;
    ncbb_tie *ties;
    int *listeners; /* the variables in the child's subtree that must hear this one's value */
    int *context;   /* the child's separator, as places in this variable's */
    int value;      /* this variable's value that the child's subtree is working on */
    int rises_due;
    bool *tried;        /* for each value: whether the subtree has been given it in this search */
    dcop_cost *results; /* for each value: the cost that the subtree last answered with */
} ncbb_child;

typedef struct {
    eager_bounds eager;
    context_cache cache;
    ncbb_child *children;
    int contexts_heard;

    int order;     /* NCBB_GREEDY, NCBB_SEARCH or NCBB_SETTLE: what it is carrying out */
    bool settling; /* its own value is final, and is being passed down */
    int *context;
    dcop_cost bound;
    dcop_cost *costs;   /* for each value: the part of the subtree's cost that is known so far */
    int *children_done; /* for each value: the subtrees that have answered for it */
    int best;           /* the value that gave `bound`, or -1 */
    int busy;           /* children whose subtrees are at work */
} ncbb_state;

/* Takes a child's message, or NULL at the start. Once every child's ties are in, it sends its own,
 * sizes the cache, and is true. */
bool dcop_ncbb_discover(dcop_agent *self, ncbb_state *state, const dcop_message *message);
