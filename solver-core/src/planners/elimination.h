/* Elimination orders and their trees, in which a parent need not be a neighbour. */
#ifndef DCOP_PLANNERS_ELIMINATION_H
#define DCOP_PLANNERS_ELIMINATION_H

#include "tree/graph.h"

/* The variable eliminated last is a root. `scratch` has room for one int for each variable. */
void dcop_elimination_tree(const dcop_graph *graph, const int *order, int *parents, int *scratch);

#endif
