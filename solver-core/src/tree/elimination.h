/* Elimination orders and their trees, in which a parent need not be a neighbour. */
#ifndef DCOP_TREE_ELIMINATION_H
#define DCOP_TREE_ELIMINATION_H

#include "tree/planner.h"

/* Eliminates first the variable that adds the fewest edges; ties go to fewer neighbours, then to
 * the first declared. False when memory runs out. */
bool dcop_min_fill_order(const dcop_graph *graph, int *order);

/* The variable eliminated last is a root. `scratch` has room for one int for each variable. */
void dcop_elimination_tree(const dcop_graph *graph, const int *order, int *parents, int *scratch);

bool dcop_plan_min_fill(const dcop_graph *graph, const dcop_tree_request *request,
                        dcop_tree_plan *plan, dcop_error *error);

#endif
