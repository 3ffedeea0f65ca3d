/* The problem that one group poses while all other variables keep their values. A member's number
 * in the group is its slot. */
#pragma once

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
static inline local_score dcop_score_trial(group_problem *group,
                                           const view_constraint *constraint) {
    const dcop_table *table = constraint->constraint->table;
    for (int axis = 0; axis < table->arity; axis++) {
        group->view->tuple[axis] = group->view->nodes[constraint->scope[axis]].trial;
    }
    group->evaluations++;
    group->view->work_left--; /* it is charged with the rest at the end */
    return score_of(table, dcop_table_cost(table, group->view->tuple));
}

/* False, with `best` untouched, where the tables would not fit. */
bool dcop_group_eliminate(group_problem *group, double table_limit, int *best);

/* Changes `best` only for values that score less than `bound`. */
void dcop_group_search(group_problem *group, local_score bound, int *best);

/* Fills `best`, and gives the gain, which may be zero. The work is charged to the view's owner.
 * It eliminates variables if no join then has more than `table_limit` cells, and else searches. */
local_score dcop_improve(dalo_view *view, const int *members, int count, double table_limit,
                         int *best);
