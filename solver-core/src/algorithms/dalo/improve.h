/* The best values for a group of variables, while all others keep theirs. */
#ifndef DCOP_ALGORITHMS_DALO_IMPROVE_H
#define DCOP_ALGORITHMS_DALO_IMPROVE_H

#include "algorithms/dalo/view.h"

/* Broken hard constraints count before cost, so that a search can leave an infeasible start. */
typedef struct {
    int64_t broken;
    dcop_cost cost; /* of the other constraints, above each one's least */
} dalo_score;

static inline bool score_less(dalo_score a, dalo_score b) {
    return a.broken < b.broken || (a.broken == b.broken && a.cost < b.cost);
}

static inline dalo_score score_sum(dalo_score a, dalo_score b) {
    return (dalo_score){a.broken + b.broken, a.cost + b.cost};
}

static inline dalo_score score_difference(dalo_score a, dalo_score b) {
    return (dalo_score){a.broken - b.broken, a.cost - b.cost};
}

/* Fills `best`, and gives the gain, which may be zero. The work is charged to the view's owner.
 * It eliminates variables if no join then has more than `table_limit` cells, and else searches. */
dalo_score dcop_improve(dalo_view *view, const int *members, int count, double table_limit,
                        int *best);

/* The rest is between improve.c and its two methods. A member's number in the group is its slot. */
typedef struct {
    const view_constraint *constraint;
    int slot_count; /* at least 2 */
    const int *slots;
} group_term;

typedef struct {
    dalo_view *view;
    const int *members;
    int count, term_count;
    int *sizes;
    dalo_score **unary; /* for each slot and value: the constraints with no other member */
    group_term *terms;
    int64_t evaluations;
} group_problem;

static inline int *trial_of(const group_problem *group, int slot) {
    return &group->view->nodes[group->members[slot]].trial;
}

dalo_score dcop_score_trial(group_problem *group, const view_constraint *constraint);

/* False, with `best` untouched, where the tables would not fit. */
bool dcop_group_eliminate(group_problem *group, double table_limit, int *best);
/* Changes `best` only for values that score less than `bound`. */
void dcop_group_search(group_problem *group, dalo_score bound, int *best);

#endif
