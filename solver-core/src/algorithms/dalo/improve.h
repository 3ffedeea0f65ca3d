/* The best values for a group of variables, while all others keep theirs. */
#ifndef DCOP_ALGORITHMS_DALO_IMPROVE_H
#define DCOP_ALGORITHMS_DALO_IMPROVE_H

#include "algorithms/dalo/view.h"
#include "tables/score.h"

/* Fills `best`, and gives the gain, which may be zero. The work is charged to the view's owner.
 * It eliminates variables if no join then has more than `table_limit` cells, and else searches. */
local_score dcop_improve(dalo_view *view, const int *members, int count, double table_limit,
                         int *best);

#endif
