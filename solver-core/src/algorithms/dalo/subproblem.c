#include "algorithms/dalo/subproblem.h"

local_score dcop_score_trial(group_problem *group, const view_constraint *constraint) {
    const dcop_table *table = constraint->constraint->table;
    for (int axis = 0; axis < table->arity; axis++) {
        group->view->tuple[axis] = group->view->nodes[constraint->scope[axis]].trial;
    }
    group->evaluations++;
    group->view->work_left--; /* it is charged with the rest at the end */
    return score_of(table, dcop_table_cost(table, group->view->tuple));
}
