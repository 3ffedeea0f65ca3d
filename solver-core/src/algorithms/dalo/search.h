/* A group's optimum by branch and bound, with the slots in order. Once a term has one member left,
 * it is added to that member's unary scores, whose minima are the bound. */
#ifndef DCOP_ALGORITHMS_DALO_SEARCH_H
#define DCOP_ALGORITHMS_DALO_SEARCH_H

#include "algorithms/dalo/subproblem.h"

/* Changes `best` only for values that score less than `bound`. */
void dcop_group_search(group_problem *group, local_score bound, int *best);

#endif
