/* A group's optimum by variable elimination, on DPOP's join. A broken constraint becomes a penalty
 * above all costs together. */
#ifndef DCOP_ALGORITHMS_DALO_ELIMINATE_H
#define DCOP_ALGORITHMS_DALO_ELIMINATE_H

#include "algorithms/dalo/subproblem.h"

/* False, with `best` untouched, where the tables would not fit. */
bool dcop_group_eliminate(group_problem *group, double table_limit, int *best);

#endif
