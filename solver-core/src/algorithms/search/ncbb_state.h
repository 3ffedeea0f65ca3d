/* One variable in NCBB. A subtree's cost is always net of the lower bounds that its variables have
 * already given to the ancestors, so it depends on the context alone, and can be cached. */
#ifndef DCOP_ALGORITHMS_SEARCH_NCBB_STATE_H
#define DCOP_ALGORITHMS_SEARCH_NCBB_STATE_H

#include "algorithms/search/cache.h"
#include "algorithms/search/eager.h"

enum {
    NCBB_CONTEXT,
    NCBB_VALUE,
    NCBB_RISE,
    NCBB_RESULT,
    NCBB_INFEASIBLE,
    /* Orders to a subtree: */
    NCBB_GREEDY, /* the cost of each variable's first choice */
    NCBB_SEARCH, /* the least cost if that is below the bound; else a lower bound of at least that
                  */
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
    int *listeners; /* in its subtree, of this variable's value */
    int *context;   /* places in this variable's own */
    int value;      /* that its subtree is working on, or -1 */
    int rises_due;
    bool *tried;        /* for each value */
    dcop_cost *results; /* for each value */
} ncbb_child;

typedef struct {
    eager_bounds eager;
    context_cache cache;
    ncbb_child *children;
    int contexts_heard;

    int order;
    bool settling; /* its own value is final, and is being passed down */
    int *context;
    dcop_cost bound;
    dcop_cost *costs;   /* for each value: what is known so far */
    int *children_done; /* for each value: the subtrees that have answered for it */
    int best;           /* the value that gave `bound`, or -1 */
    int busy;           /* children whose subtrees are at work */
} ncbb_state;

#endif
