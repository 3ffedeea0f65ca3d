/* The problem that one group poses while all other variables keep their values. A member's number
 * in the group is its slot. */
#ifndef DCOP_ALGORITHMS_DALO_SUBPROBLEM_H
#define DCOP_ALGORITHMS_DALO_SUBPROBLEM_H

#include "algorithms/dalo/view.h"
#include "tables/score.h"

typedef struct {
    const view_constraint *constraint;
    int slot_count; /* at least 2 */
    const int *slots;
} group_term;

typedef struct {
    dalo_view *view;
    const int *members; /* for each slot: the member's place in the view */
    int count, term_count;
    int *sizes;
    local_score **unary; /* for each slot and value: the score of the constraints on it alone */
    group_term *terms;
    int64_t evaluations;
} group_problem;

static inline int *trial_of(const group_problem *group, int slot) {
    return &group->view->nodes[group->members[slot]].trial;
}

/* The constraint's score at the trial values. It counts one evaluation. */
local_score dcop_score_trial(group_problem *group, const view_constraint *constraint);

#endif
